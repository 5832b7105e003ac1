"""The record of a sale: each revision that was issued, and how it ended."""

from engine.base.schema import Model


class Sale(Model):
    pass
