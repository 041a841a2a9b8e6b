"""What the words in a list's cells mean."""

from sawtwin.scenarios.cutlists.words.plain import Words

YES = Words.of(
    "1, y, yes, true, t, s, sim, si, j, ja, o, oui, verdadeiro, verdadero, wahr, vrai, vero, tak, ano, evet, да, так, "
    "истина, 是, 有, はい"
) | {"+", "✓", "✔", "√", "○"}
NO = Words.of(
    "0, n, no, false, f, none, não, nein, non, falso, falsch, faux, nee, nie, ne, hayır, нет, ні, ложь, 否, 无, 無, n a"
) | {"-", "–", "—", "✗", "✘"}
#: Of a grain, or of a part that may or may not be turned.
FREE = Words.of(
    "free, any, either, both, no grain, ignore, egal, beliebig, keine, ohne, libre, livre, sin, sem, sans, brak, любое"
)
ALONG = Words.of(
    "l, length, long, along, lengthwise, longitudinal, with, with grain, parallel, locked, fixed, comprimento, largo, "
    "längs, longueur, lungo, lengte, wzdłuż, вдоль, 顺纹, 顺"
)
ACROSS = Words.of(
    "2, x, w, width, across, cross, crosswise, widthwise, short, transversal, against, largura, ancho, quer, largeur, "
    "travers, traverso, breedte, w poprzek, поперек, 横纹"
)
#: These say how the grain runs in the finished piece, and not along which of its listed sides.
AS_FITTED = Words.of(
    "v, h, vertical, horizontal, vert, horiz, hor, senkrecht, waagerecht, verticale, orizzontale, 竖纹, 竖, 横, 縦"
) | {"|", "↕", "↔", "↑", "→", "="}
TOTALS = Words.of(
    "total, totals, sum, subtotal, subtotals, sub total, sous total, grand total, total geral, total general, totais, "
    "totales, totaux, soma, suma, somme, summe, gesamt, gesamtsumme, zwischensumme, totale, subtotale, totaal, "
    "subtotaal, razem, celkem, summa, toplam, итого, всего, разом, 合计, 小计, 总计, 合計, 小計, 総計, 합계, tot, "
    "sub tot, s t, Σ, ergebnis, gesamtergebnis, teilergebnis, yhteensä"
)
#: "As above."
DITTO = frozenset(['"', "''", "〃", "″", "-//-", '-"-', "ditto", "do.", "idem", "dito", "dto.", "то же", "同上"])
#: What a column of types says.
NOT_CUT = Words.of(
    "hardware, accessory, edge, edge banding, edging, veneer, input hardware, input edging, input labour, input "
    "group, acessorio, ferragem, fita de borda, borda, folheado, accesorio, herraje, canto, tapacanto, cubrecanto, "
    "zubehor, beschlag, beschlage, kante, umleimer, kantenband, furnier, accessoire, quincaillerie, chant, bande de "
    "chant, placage, ferramenta, фурнитура, кромка, 五金"
)
BARS = Words.of("dimensional, dimensional lumber, bar, barra, barre, stange, stab, kantholz")
LEFT_OVER = Words.of(
    "offcut, off cut, waste, scrap, remnant, verschnitt, reststück, sobra, retal, chute, остаток, 余料"
)
STOCK = Words.of("stock, stock sheet, stock bar, supply, inventory, estoque, lager, склад")
#: Headings under which a list gathers the parts of one thing.
GROUPS = Words.of(
    "cabinet, cabinets, unit, units, carcass, carcase, base, wall, tall, kitchen, bedroom, bathroom, wardrobe, closet, "
    "drawer, drawers, door, doors, shelves, frame, table, desk, bench, room, floor, level, beam, beams, column, "
    "columns, slab, footing, order, job, project, schrank, korpus, unterschrank, küche, meuble, caisson, cuisine, "
    "armário, cozinha, mueble, cocina, шкаф, тумба, кухня, 柜"
)
