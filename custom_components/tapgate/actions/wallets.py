"""The actions for wallets. An order that returns has moved the money."""

from typing import Any

import probatio
from homeassistant.const import ATTR_DEVICE_ID
from homeassistant.core import (
    HomeAssistant,
    ServiceCall,
    ServiceResponse,
    SupportsResponse,
    callback,
)
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.service import async_register_admin_service
from homeassistant.util.ulid import ulid_now

from ..client import amounts
from ..client.bridge import Bridge, Signal
from ..client.fields import Fields
from ..client.messages import WalletInfo
from ..client.requests import NoResponseError
from ..const import DOMAIN
from .targets import CARD_FIELDS, READER_FIELD, async_ask_card, invalid, picked, reader_of

_WALLET: dict[Any, Any] = {**CARD_FIELDS, probatio.Optional("wallet"): cv.string}
_ORDER: dict[Any, Any] = {**_WALLET, probatio.Optional("request_id"): cv.string}
_MOVE = probatio.Schema({**_ORDER, probatio.Required("amount"): cv.match_all})
_INIT = probatio.Schema(
    {
        **_ORDER,
        probatio.Optional("amount", default=0): cv.match_all,
        probatio.Optional("force"): cv.boolean,
    }
)
_TRANSACTION = probatio.Schema({**READER_FIELD, probatio.Required("request_id"): cv.string})


@callback
def async_setup_wallet_actions(hass: HomeAssistant) -> None:
    register, optional = hass.services.async_register, SupportsResponse.OPTIONAL
    # These two make money.
    async_register_admin_service(hass, DOMAIN, "wallet_init", _order, _INIT, optional)
    async_register_admin_service(hass, DOMAIN, "wallet_credit", _order, _MOVE, optional)
    register(DOMAIN, "wallet_debit", _order, _MOVE, optional)
    register(DOMAIN, "wallet_balance", _balance, probatio.Schema(_WALLET), optional)
    register(DOMAIN, "wallet_transaction", _transaction, _TRANSACTION, SupportsResponse.ONLY)


async def _order(call: ServiceCall) -> ServiceResponse:
    operation, wallet = call.service.removeprefix("wallet_"), _wallet(call)
    amount = amounts.to_minor_units(call.data["amount"], wallet.decimals)
    if amount is None or (amount == 0 and operation != "init"):
        step = str(amounts.to_decimal(1, wallet.decimals))
        raise invalid("bad_amount", amount=str(call.data["amount"])[:40], step=step)
    request_id = call.data.get("request_id") or ulid_now()
    arguments = {"wallet": wallet.id, "amount": amount, **picked(call, "force")}
    try:
        data = await async_ask_card(call, f"wallet/{operation}", arguments, request_id)
    except NoResponseError as error:
        raise HomeAssistantError(
            translation_domain=DOMAIN,
            translation_key="order_unanswered",
            translation_placeholders={"request_id": request_id},
        ) from error
    described: dict[str, Any] = {
        "request_id": request_id,
        "state": "applied",
        **_described(data, wallet),
    }
    return described if call.return_response else None


async def _balance(call: ServiceCall) -> ServiceResponse:
    bridge, reader = reader_of(call.hass, call.data[ATTR_DEVICE_ID])
    wallet = _wallet(call)
    data = await async_ask_card(call, "wallet/balance", {"wallet": wallet.id})
    found = wallet.id, data.text("uid"), data.get("balance", int), call.context
    bridge.async_send(Signal.BALANCE, *found, part=reader.id)
    return _described(data, wallet) if call.return_response else None


async def _transaction(call: ServiceCall) -> ServiceResponse:
    bridge, _ = reader_of(call.hass, call.data[ATTR_DEVICE_ID])
    try:
        data = await bridge.async_ask("wallet/transaction", picked(call, "request_id"))
    except HomeAssistantError as error:
        if error.translation_key != "not_found":
            raise
        return {**picked(call, "request_id"), "state": "not_found", "waiting": False}
    wallet = _wallets(bridge).get(name := data.text("wallet")) or WalletInfo(name, name, 0, None)
    about: dict[str, Any] = {
        "state": data.text("state"),
        "waiting": data.get("waiting", bool, False),
    }
    return picked(call, "request_id") | about | _described(data, wallet)


def _wallets(bridge: Bridge) -> dict[str, WalletInfo]:
    return dict(bridge.info.wallets) if bridge.info else {}


def _wallet(call: ServiceCall) -> WalletInfo:
    """A bridge's only wallet need not be named."""
    wallets = _wallets(reader_of(call.hass, call.data[ATTR_DEVICE_ID])[0])
    if not wallets:
        raise invalid("no_wallets")
    name = call.data.get("wallet", next(iter(wallets)) if len(wallets) == 1 else None)
    if name not in wallets:
        raise invalid("unknown_wallet", wallets=", ".join(wallets))
    return wallets[name]


def _described(data: Fields, wallet: WalletInfo) -> dict[str, Any]:
    names = [name for name in data.raw if name in ("amount", "balance")]
    numbers = {str(name): data.optional(name, int) for name in names}
    return {"uid": data.optional("uid", str), **wallet.describe(numbers)}
