"""One event's effect, whatever its kind."""

from sawtwin.twin.rolling import events
from sawtwin.twin.rolling.effects import orders, runs, stores
from sawtwin.twin.rolling.effects.closing import close_period
from sawtwin.twin.rolling.effects.dues import with_a_period_for
from sawtwin.twin.rolling.effects.settings import change_settings
from sawtwin.twin.rolling.effects.time import at_the_time, break_down
from sawtwin.twin.rolling.state import ShopState


def with_its_period(state: ShopState, event: events.ShopEvent, moves_the_plan: bool) -> ShopState:
    """A period that an event splits off stays even if the event is undone, as plans have been made with it."""
    due = event.due if isinstance(event, events.OrderAdded | events.OrderChanged) else None
    return with_a_period_for(state, due, moves_the_plan)


def apply(state: ShopState, event: events.ShopEvent) -> ShopState:
    state = at_the_time(state, event.at)
    match event:
        case events.OrderAdded():
            return orders.add_order(state, event)
        case events.OrderChanged():
            return orders.change_order(state, event)
        case events.OrderCancelled():
            return orders.cancel_order(state, event)
        case events.RunStarted():
            return runs.start_run(state, event)
        case events.RunFinished():
            return runs.finish_run(state, event)
        case events.PiecesRejected():
            return stores.reject_pieces(state, event)
        case events.PartAdded():
            return stores.add_part(state, event)
        case events.InventoryCounted():
            return stores.count_inventory(state, event)
        case events.StockAdded():
            return stores.add_stock(state, event)
        case events.StockReceived():
            return stores.receive_stock(state, event)
        case events.StockCounted():
            return stores.count_stock(state, event)
        case events.SawDown():
            return break_down(state, event)
        case events.SettingsChanged():
            return change_settings(state, event)
        case events.PeriodClosed():
            return close_period(state)
        case events.EventUndone():
            return state
