"""Tickets for the screen at the saw. A plan is replayed once, and a shop is read once after each change."""

from functools import lru_cache
from threading import Lock

from fastapi import HTTPException

from sawtwin.api.service.shops import Shops
from sawtwin.scenarios.errors import suggest
from sawtwin.twin.paperwork.run_ticket import RunTicket, run_ticket
from sawtwin.twin.paperwork.shop_work import brought_up_to_date, work_of_version
from sawtwin.twin.paperwork.work import Work
from sawtwin.twin.rolling.state import ShopState
from sawtwin.twin.rolling.versions import PlanVersion

#: More than the shops that are cutting at once. The work of a large plan is some tens of megabytes.
_SHOPS_KEPT = 4


class Tickets:
    def __init__(self, shops: Shops) -> None:
        self._shops = shops
        #: Screens ask together after an event, and all but the first should find the answer made.
        self._making = Lock()
        self._as_planned = lru_cache(_SHOPS_KEPT)(self._read_version)
        self._as_it_stands = lru_cache(_SHOPS_KEPT)(lambda shop, _revision: self._read_shop(shop))

    def of(self, shop: str, run: str) -> RunTicket:
        with self._making:
            work, state = self._as_it_stands(shop, self._shops.revision(shop))
        known = [each.id for _, each in state.planned_runs()]
        if run not in known and all(each.run.id != run for each in state.dropped):
            raise HTTPException(404, f'the shop has no run "{run}"; {suggest(run, known)}')
        return run_ticket(work, state, run)

    def _read_shop(self, shop: str) -> tuple[Work, ShopState]:
        version, stored = self._shops.row(shop, "version, state")
        if not version:
            raise HTTPException(404, f"the shop has no plan yet, and so no runs; POST /v1/shops/{shop}/replan")
        state = ShopState.model_validate_json(stored)
        return brought_up_to_date(self._as_planned(shop, version), state), state

    def _read_version(self, shop: str, number: int) -> Work:
        return work_of_version(PlanVersion.model_validate_json(self._shops.stored_version(shop, number)))
