"""The actions that read and change the balance of a wallet, which is stored on a card.

An order is an action that changes a balance: init, credit or debit. An order that returns has moved
the money, and any other raises. Each has a `request_id`. If the same id is sent again, the bridge
returns the first result and no money moves, and `wallet_transaction` looks an order up by it.
"""

from collections.abc import Mapping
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
from ..client.bridge import BridgeClient, Signal
from ..client.fields import Fields
from ..client.messages import WalletInfo
from ..client.requests import NoResponseError
from ..const import DOMAIN
from ..targets import find_reader, validation_error
from .call_data import (
    CARD_FIELDS,
    REQUIRED_DEVICE,
    SchemaFields,
    async_request_on_card,
    pick_fields,
)

_MAX_QUOTED_AMOUNT_LENGTH = 40

_WALLET_FIELDS: SchemaFields = {**CARD_FIELDS, probatio.Optional("wallet"): cv.string}
_ORDER_FIELDS: SchemaFields = {**_WALLET_FIELDS, probatio.Optional("request_id"): cv.string}
# The schemas take any `amount`, because what is valid depends on the wallet's decimals.
_CHANGE_SCHEMA = probatio.Schema({**_ORDER_FIELDS, probatio.Required("amount"): cv.match_all})
_INIT_SCHEMA = probatio.Schema(
    {
        **_ORDER_FIELDS,
        probatio.Optional("amount", default=0): cv.match_all,
        probatio.Optional("force"): cv.boolean,
    }
)
_BALANCE_SCHEMA = probatio.Schema(_WALLET_FIELDS)
_TRANSACTION_SCHEMA = probatio.Schema(
    {**REQUIRED_DEVICE, probatio.Required("request_id"): cv.string}
)


@callback
def async_setup_wallet_actions(hass: HomeAssistant) -> None:
    optional = SupportsResponse.OPTIONAL
    # These two create money, so they are for administrators.
    async_register_admin_service(hass, DOMAIN, "wallet_init", _order, _INIT_SCHEMA, optional)
    async_register_admin_service(hass, DOMAIN, "wallet_credit", _order, _CHANGE_SCHEMA, optional)
    hass.services.async_register(DOMAIN, "wallet_debit", _order, _CHANGE_SCHEMA, optional)
    hass.services.async_register(DOMAIN, "wallet_balance", _balance, _BALANCE_SCHEMA, optional)
    hass.services.async_register(
        DOMAIN, "wallet_transaction", _transaction, _TRANSACTION_SCHEMA, SupportsResponse.ONLY
    )


async def _order(call: ServiceCall) -> ServiceResponse:
    """Run `wallet_init`, `wallet_credit` or `wallet_debit`."""
    operation = call.service.removeprefix("wallet_")
    wallet = _find_wallet(call)
    amount = _parse_amount(call.data["amount"], wallet, allow_zero=operation == "init")
    request_id = call.data.get("request_id") or ulid_now()
    arguments = {"wallet": wallet.id, "amount": amount, **pick_fields(call, "force")}
    try:
        response = await async_request_on_card(call, f"wallet/{operation}", arguments, request_id)
    except NoResponseError as error:
        # The money may have moved, so tell the user which transaction to look up.
        raise HomeAssistantError(
            translation_domain=DOMAIN,
            translation_key="order_unanswered",
            translation_placeholders={"request_id": request_id},
        ) from error
    result = {"request_id": request_id, "state": "applied", **_describe(response, wallet)}
    return result if call.return_response else None


async def _balance(call: ServiceCall) -> ServiceResponse:
    """Read a card's balance, and show it in the reader's balance sensor too."""
    bridge, reader = find_reader(call.hass, call.data[ATTR_DEVICE_ID])
    wallet = _find_wallet(call)
    response = await async_request_on_card(call, "wallet/balance", {"wallet": wallet.id})
    uid = response.text("uid")
    balance = response.get("balance", int)
    bridge.async_notify(Signal.BALANCE, wallet.id, uid, balance, call.context, part=reader.id)
    return _describe(response, wallet) if call.return_response else None


async def _transaction(call: ServiceCall) -> ServiceResponse:
    """Look up an order by its id. An unknown id is no error, but has the state `not_found`."""
    bridge, _ = find_reader(call.hass, call.data[ATTR_DEVICE_ID])
    request_id = call.data["request_id"]
    try:
        response = await bridge.async_request("wallet/transaction", {"request_id": request_id})
    except HomeAssistantError as error:
        if error.translation_key != "not_found":
            raise
        return {"request_id": request_id, "state": "not_found", "waiting": False}
    wallet_id = response.text("wallet")
    wallet = _wallets(bridge).get(wallet_id) or WalletInfo.unknown(wallet_id)
    return {
        "request_id": request_id,
        "state": response.text("state"),
        "waiting": response.get("waiting", bool, False),
        **_describe(response, wallet),
    }


def _wallets(bridge: BridgeClient) -> Mapping[str, WalletInfo]:
    return bridge.info.wallets if bridge.info else {}


def _find_wallet(call: ServiceCall) -> WalletInfo:
    """Return the wallet that the call names. A bridge's only wallet need not be named."""
    bridge, _ = find_reader(call.hass, call.data[ATTR_DEVICE_ID])
    wallets = _wallets(bridge)
    if not wallets:
        raise validation_error("no_wallets")
    wallet_id = call.data.get("wallet")
    if wallet_id is None and len(wallets) == 1:
        (wallet_id,) = wallets
    if wallet_id is None or wallet_id not in wallets:
        raise validation_error("unknown_wallet", wallets=", ".join(wallets))
    return wallets[wallet_id]


def _parse_amount(amount: object, wallet: WalletInfo, *, allow_zero: bool) -> int:
    """Convert an amount in the wallet's unit to minor units, or raise a validation error."""
    minor_units = amounts.to_minor_units(amount, wallet.decimals)
    if minor_units is None or (minor_units == 0 and not allow_zero):
        raise validation_error(
            "bad_amount",
            amount=str(amount)[:_MAX_QUOTED_AMOUNT_LENGTH],
            step=str(amounts.to_decimal(1, wallet.decimals)),
        )
    return minor_units


def _describe(response: Fields, wallet: WalletInfo) -> dict[str, Any]:
    """Return the card and the amounts of a bridge's response, as an action responds with them."""
    names = [name for name in response.raw if name in ("amount", "balance")]
    minor_units = {str(name): response.optional(name, int) for name in names}
    return {"uid": response.optional("uid", str), **wallet.describe_amounts(minor_units)}
