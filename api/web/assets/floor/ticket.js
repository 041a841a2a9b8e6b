// One run as the operator needs it: the drawing, the cuts, and where each piece goes.
import { card, chip, drawing, h } from "../kit/dom.js";
import { counted, size } from "../kit/format.js";
import { table } from "../kit/table.js";

const listOf = (tag, lines) =>
  h(
    tag,
    lines.map((line) => h("li", line)),
  );

function destinationOf({ stations, finished }) {
  const places = stations.length ? stations.map((station) => h("span.station", `${station}`)) : "–";
  return h("span.destination", places, finished ? chip("stack done", "good") : null);
}

function piecesOf({ pieces, unit, count }) {
  const unplaced = ({ each }) => ({ pieces: each * count, stations: [] });
  const rows = pieces.flatMap((piece) =>
    (piece.piles.length ? piece.piles : [unplaced(piece)]).map((pile) => ({ ...piece, ...pile })),
  );
  const columns = [
    { title: "Part", cell: (row) => [h("strong", row.part), h("small", size(row, unit))] },
    rows.some((row) => row.order) && {
      title: "Order",
      cell: (row) => [row.order ?? "For stock", h("small", row.customer ?? "")],
    },
    { title: "Pieces", cell: (row) => `${row.pieces}`, figures: true },
    { title: "Station", cell: destinationOf },
  ];
  return table(columns.filter(Boolean), rows);
}

export function ticketOf(ticket, word) {
  const kept = ticket.offcuts.map((offcut) => `${offcut.each} of ${size(offcut, ticket.unit)}`);
  return [
    ticket.notes.map((note) => h("p.fault", note)),
    ticket.moves.length > 0 && h("div.notice.moves", listOf("ul", ticket.moves)),
    h("figure.card.drawing", drawing(ticket.drawing)),
    h(
      "div.instructions",
      card("Cuts", ticket.book > 1 && h("p", `${counted(ticket.book, word)} at a time.`), listOf("ol", ticket.cuts)),
      card(
        "Where each piece goes",
        piecesOf(ticket),
        kept.length > 0 && h("p", `Keep of each ${word}: ${kept.join(", ")}.`),
      ),
    ),
  ];
}
