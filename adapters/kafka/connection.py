"""Where the broker is, and how to prove who we are."""

import ssl
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from domain.faults import BadInput

MECHANISMS = ("PLAIN", "SCRAM-SHA-256", "SCRAM-SHA-512")


@dataclass(frozen=True)
class Connection:
    brokers: tuple[str, ...] = ("127.0.0.1:9092",)
    tls: bool = False
    tls_ca: Path | None = None
    tls_cert: Path | None = None
    tls_key: Path | None = None
    sasl_mechanism: str | None = None
    sasl_username: str | None = None
    sasl_password: str | None = field(default=None, repr=False)
    sasl_without_tls: bool = False

    def __post_init__(self) -> None:
        if self.tls_key and not self.tls_cert:
            raise BadInput("--tls-key needs --tls-cert")
        sasl = (self.sasl_mechanism, self.sasl_username, self.sasl_password)
        if any(sasl) and not all(sasl):
            raise BadInput(
                "SASL needs all of --sasl-mechanism, --sasl-username, and --sasl-password-file or LOTHIVE_SASL_PASSWORD"
            )
        if self.ssl_context is None and self.sasl_mechanism and not self.sasl_without_tls:
            raise BadInput("SASL without TLS is not encrypted: add --tls, or --sasl-without-tls if you mean it")

    def __str__(self) -> str:
        return ",".join(self.brokers)

    @cached_property
    def ssl_context(self) -> ssl.SSLContext | None:
        """The broker's certificate and name are always verified."""
        if not (self.tls or self.tls_ca or self.tls_cert):
            return None
        try:
            context = ssl.create_default_context(cafile=self.tls_ca)
        except OSError as error:
            raise BadInput(f"--tls-ca {self.tls_ca} is not a PEM certificate: {error}") from None
        if self.tls_cert:
            try:
                context.load_cert_chain(self.tls_cert, self.tls_key, password="")  # never prompt
            except OSError as error:
                raise BadInput(
                    f"--tls-cert and --tls-key must be a PEM certificate and its key, with no passphrase: {error}"
                ) from None
        return context

    def client_options(self) -> dict[str, Any]:
        """The arguments that every aiokafka client takes."""
        options: dict[str, Any] = {
            "bootstrap_servers": list(self.brokers),
            "client_id": "lothive",
            "ssl_context": self.ssl_context,
            "security_protocol": "SSL" if self.ssl_context else "PLAINTEXT",
        }
        if self.sasl_mechanism:
            options |= {
                "security_protocol": f"SASL_{options['security_protocol']}",
                "sasl_mechanism": self.sasl_mechanism,
                "sasl_plain_username": self.sasl_username,
                "sasl_plain_password": self.sasl_password,
            }
        return options
