"""TLS towards the broker."""

import ssl
from typing import NoReturn

from tapgate.common.errors import TapgateError
from tapgate.mqtt.settings import TlsSettings


class TlsFileError(TapgateError):
    def __init__(self, setting: str, message: str) -> None:
        super().__init__(message)
        self.setting = setting


def make_context(tls: TlsSettings) -> ssl.SSLContext:
    """Read the files anew, so that a renewed certificate counts from the next connection."""
    for setting, path in (("ca", tls.ca), ("cert", tls.cert), ("key", tls.key)):
        try:
            if path:
                path.open("rb").close()
        except OSError as error:
            raise TlsFileError(setting, f"cannot read {path}: {error.strerror}.") from error
    # Not create_default_context: from Python 3.13 that refuses most home-made authorities.
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    try:
        context.load_verify_locations(tls.ca) if tls.ca else context.load_default_certs()
    except OSError as error:
        raise TlsFileError("ca", f"{tls.ca} holds no certificate in PEM form.") from error
    if tls.cert:
        try:
            context.load_cert_chain(tls.cert, tls.key, password=_refuse_passphrase)
        except OSError as error:
            message = f"{tls.cert} and {tls.key or 'its key'} are not a certificate and its key."
            raise TlsFileError("cert", message) from error
    return context


def _refuse_passphrase() -> NoReturn:
    raise TlsFileError("key", "the key has a passphrase. Remove it with `openssl pkey`.")
