"""A saved mapping: how to read a shop's cut lists and stock lists, the next time too."""

from typing import Literal

import tomli_w

from sawtwin.scenarios.cutlists.account import Account
from sawtwin.scenarios.cutlists.options import ListOptions
from sawtwin.scenarios.files.documents import parse_document
from sawtwin.scenarios.files.explaining import validated
from sawtwin.scenarios.stored.fields import Data


class ListMapping(Data):
    format: Literal[1] = 1
    parts: ListOptions = ListOptions()
    #: For each stock list in turn. The last serves any further ones.
    stock: tuple[ListOptions, ...] = ()

    @classmethod
    def of(cls, account: Account) -> "ListMapping":
        parts = [each.mapping for each in account.lists if each.kind == "parts"]
        stock = tuple(each.mapping for each in account.lists if each.kind == "stock")
        return cls(format=1, parts=parts[0] if parts else ListOptions(), stock=stock)

    def for_stock(self, position: int) -> ListOptions:
        return self.stock[min(position, len(self.stock) - 1)] if self.stock else ListOptions()


def parse_mapping(content: bytes, source: str) -> ListMapping:
    return validated(ListMapping, parse_document(content, source), source)


def mapping_text(mapping: ListMapping) -> str:
    return tomli_w.dumps(mapping.model_dump(mode="json", exclude_unset=True, exclude_none=True))
