"""The route that tries changes on a copy of a shop, or of a plan that is not on the floor yet."""

from fastapi import APIRouter, Response

from sawtwin.api.service import responses
from sawtwin.api.service.choosing import chosen
from sawtwin.api.service.jobs import Jobs
from sawtwin.api.service.requests import NewShop
from sawtwin.api.service.responses import problems
from sawtwin.api.service.routes import accepted
from sawtwin.api.service.shops import Shops
from sawtwin.api.service.whatif_requests import ShopWhatIfJob, ShopWhatIfRequest


def whatif_routes(shops: Shops, jobs: Jobs) -> APIRouter:
    router = APIRouter(prefix="/v1/whatifs", tags=["jobs"], responses=problems(404, 409, 429))

    @router.post("", status_code=202, response_model=responses.Job)
    def start_whatif(request: ShopWhatIfRequest) -> Response:
        """Queues a job that replans a copy of the shop, as it is now, after each variant's events."""
        if request.shop:
            state = shops.state(request.shop)
            stored = ShopWhatIfJob(asked=request, scenario=state.scenario, state=state)
        else:
            scenario, plan = chosen(NewShop(job=request.job, row=request.row), jobs)
            stored = ShopWhatIfJob(asked=request, scenario=scenario, plan=plan)
        return accepted(jobs, jobs.submit(stored.kind, stored.model_dump_json()))

    return router
