"""Goods that go from one customer to another."""

from pydantic import Field

from tandem.model.amounts import Amount
from tandem.model.base import Id, Model


class Shipment(Model):
    """Both of its customers are served or neither, `from` first. A customer is in at most one shipment."""

    id: Id = Field(description="Unique among shipments.")
    from_: Id = Field(alias="from", description="The customer where it is collected.")
    to: Id = Field(description="The customer where it is delivered.")
    amount: Amount = Field(default=0.0, description="Its size. With none it only fixes the order and the vehicle.")
