"""The words that lists use, in English, Portuguese, Spanish, German and French."""

import re
import unicodedata
from functools import lru_cache


@lru_cache(maxsize=4_096)
def plain_words(text: str) -> str:
    """In lower case, without accents or punctuation."""
    letters = unicodedata.normalize("NFKD", text.casefold().replace("ø", "diameter ").replace("⌀", "diameter "))
    return " ".join(re.findall(r"[a-z]+|[0-9]+|#", "".join(c for c in letters if not unicodedata.combining(c))))


def _words(listed: str) -> frozenset[str]:
    return frozenset(word.strip() for word in listed.split(","))


def _edge(side: str, number: int, place: str) -> tuple[frozenset[str], ...]:
    """`side` has the names of the side that it runs along, and `place` those of where it is."""
    bands = _words("edge, edging, band, banding, edge band, edge banding, borda, fita, borde, canto, kante, chant")
    return (
        frozenset(
            [f"{band} {name} {number}" for band in bands for name in _words(side)]
            + [f"{name} {band} {number}" for band in _EDGE_OF for name in _words(side)]
            + [form for band in bands for name in _words(place) for form in (f"{band} {name}", f"{name} {band}")]
        ),
    )


_EDGE_OF = _words("edge, da borda, del borde, de borde, du chant")
_LENGTH, _WIDTH = (
    "l, length, comprimento, longitud, largo, lange, longueur",
    "w, b, width, largura, ancho, breite, largeur",
)
#: The roles of a part's edges, in the order in which a scenario has them.
EDGES = ("edge_l1", "edge_l2", "edge_w1", "edge_w2")
#: Each role's headers, in tiers: a column of an earlier tier wins.
#: Headers match whole, so `Edge Length 1` is no length.
HEADERS = {
    "length": (
        _words(
            "length raw, raw length, cutting length, cut length, comprimento bruto, comprimento de corte, lange roh, "
            "rohlange, zuschnittlange, longueur debit, longueur de debit, longitud cruda, largo de corte"
        ),
        _words("length, len, part length, comprimento, compr, comp, longitud, largo, lange, laenge, longueur, long"),
        _words("finished length, final length, length finished, fertiglange, longueur finie, comprimento final"),
    ),
    "width": (
        _words(
            "width raw, raw width, cutting width, cut width, largura bruta, largura de corte, breite roh, rohbreite, "
            "zuschnittbreite, largeur debit, largeur de debit, ancho crudo, ancho de corte"
        ),
        _words("width, w, b, part width, largura, larg, ancho, anchura, breite, largeur"),
        _words("finished width, final width, width finished, fertigbreite, largeur finie, largura final"),
    ),
    "height": (_words("height, h, altura, alto, hohe, hoehe, hauteur"),),
    "thickness": (
        _words("thickness raw, cutting thickness, espessura bruta, dicke roh, epaisseur debit, espesor crudo"),
        _words("thickness, thick, thk, t, espessura, esp, espesor, grosor, dicke, starke, staerke, epaisseur, ep"),
    ),
    "diameter": (_words("diameter, dia, diam, bar size, diametro, bitola, durchmesser, diametre"),),
    "quantity": (
        _words(
            "quantity, qty, q, count, pcs, pieces, demand, available, quantidade, qtd, qtde, quant, cantidad, cant, "
            "unidades, anzahl, menge, stuck, stueck, stk, stuckzahl, quantite, qte"
        ),
        _words("amount, copies, no off, no of pieces, no of bars, nb, pecas, piezas"),
    ),
    "name": (
        _words(
            "name, part, part name, part id, label, designation, mark, bar mark, nome, designacao, peca, etiqueta, "
            "nombre, designacion, pieza, bezeichnung, teil, bauteil, teilname, nom, libelle, piece"
        ),
        _words("description, descricao, descripcion, beschreibung, item, reference, ref, marca, repere, artikel"),
        _words("id, no, n, nr, #, pos, position, posicao, code, codigo, part no, part number"),
    ),
    "material": (
        _words(
            "material, material name, material code, nome do material, nombre del material, materialname, werkstoff, "
            "nom de la matiere, matiere, materiau"
        ),
    ),
    "profile": (_words("profile, section, cross section, perfil, seccion, secao, profil, querschnitt, profile type"),),
    "finish": (_words("grade, decor, dekor, colour, color, cor, farbe, couleur, alloy"),),
    "type": (_words("material type, type, tipo de material, tipo, materialtyp, materialart, type de matiere"),),
    "grain": (_words("grain, grain direction, grained, veio, fibra, veta, maserung, faserrichtung, fil, sens du fil"),),
    "rotate": (
        _words(
            "rotate, can rotate, may rotate, rotation, allow rotation, rotatable, girar, rodar, rotacao, pode girar, "
            "rotar, rotacion, drehbar, drehen, pivoter"
        ),
    ),
    "enabled": (_words("enabled, active, include, ativo, ativado, habilitado, activo, aktiv, actif"),),
    "due": (
        _words(
            "due, due date, date due, delivery, delivery date, deadline, entrega, data de entrega, prazo, fecha de "
            "entrega, plazo, termin, liefertermin, lieferdatum, fallig, echeance, livraison, date de livraison"
        ),
        _words("date, data, fecha, datum, period, week, semana, woche, kw, semaine"),
    ),
    "unit": (_words("unit, units, unidade, unidad, einheit, unite"),),
    "cost": (_words("cost, price, custo, preco, costo, coste, precio, preis, kosten, prix, cout"),),
    "order": (
        _words(
            "order, order no, order nr, order number, order id, order #, order ref, order name, ordername, sales "
            "order, customer order, item order, pedido, no pedido, n pedido, no do pedido, numero do pedido, no de "
            "pedido, numero de pedido, encomenda, auftrag, auftrag nr, auftragsnr, auftrags nr, auftragsnummer, "
            "auftragsname, bestellung, commande, no commande, n commande, no de commande, n de commande, numero de "
            "commande"
        ),
        _words("job, job no, job number, job name, job #, work order, po, po number, ordem, orden, kommission"),
    ),
    "customer": (
        _words(
            "customer, customer name, customername, client, client name, cliente, nome do cliente, nombre del "
            "cliente, kunde, kundenname, nom du client"
        ),
    ),
    "group": (
        _words(
            "cabinet, cabinet name, assembly, assembly name, module, modulo, movel, armario, conjunto, mueble, "
            "schrank, korpus, baugruppe, mobel, meuble, caisson, ensemble"
        ),
        _words("group, grupo, gruppe, groupe"),
    ),
    "edge_l1": _edge(_LENGTH, 1, "front, vorne, vorn, avant, frente"),
    "edge_l2": _edge(_LENGTH, 2, "back, rear, hinten, arriere, tras, atras"),
    "edge_w1": _edge(_WIDTH, 1, "left, links, gauche, esquerda, izquierdo"),
    "edge_w2": _edge(_WIDTH, 2, "right, rechts, droit, direita, derecho"),
}
#: The letters of edge columns such as L1 and W1: for the length, and for the width. Beside C, L is the width.
EDGE_LETTERS = (("c", "l"), ("l", "w"), ("l", "b"), ("l", "a"))
#: Order books whose every header starts with "item". Elsewhere an "item num" is no count.
ITEM_HEADERS = {"length": "item length", "width": "item width", "material": "item material", "quantity": "item num"}
PERIOD_HEADER = re.compile(
    r"(?:week|wk|w|semana|sem|s|woche|kw|cw|semaine|day|dia|tag|jour|period|periodo|periode|month|mes|monat|mois)"
    r" (\d{1,4})"
)
WEEKDAYS = [
    _words("mon, monday, seg, segunda, segunda feira, lun, lunes, mo, montag, lundi"),
    _words("tue, tuesday, ter, terca, terca feira, mar, martes, di, dienstag, mardi"),
    _words("wed, wednesday, qua, quarta, quarta feira, mie, miercoles, mi, mittwoch, mer, mercredi"),
    _words("thu, thursday, qui, quinta, quinta feira, jue, jueves, do, donnerstag, jeu, jeudi"),
    _words("fri, friday, sex, sexta, sexta feira, vie, viernes, fr, freitag, ven, vendredi"),
    _words("sat, saturday, sab, sabado, sa, samstag, sam, samedi"),
    _words("sun, sunday, dom, domingo, so, sonntag, dim, dimanche"),
]
YES = _words("1, y, yes, true, t, s, sim, si, j, ja, o, oui, verdadeiro, verdadero, wahr, vrai")
NO = _words("0, n, no, false, f, none, nao, nein, non, falso, falsch, faux")
ALONG = _words("l, length, long, along, comprimento, largo, langs, longueur")
ACROSS = _words("2, x, w, width, across, cross, largura, ancho, quer, largeur")
TOTALS = _words(
    "total, totals, sum, subtotal, sub total, grand total, total geral, total general, totais, totales, totaux, "
    "soma, suma, somme, summe, gesamt, gesamtsumme, zwischensumme"
)
NOT_CUT = _words(
    "hardware, accessory, edge, edge banding, edging, veneer, input hardware, input edging, input labour, input "
    "group, acessorio, ferragem, fita de borda, borda, folheado, accesorio, herraje, canto, tapacanto, cubrecanto, "
    "zubehor, beschlag, beschlage, kante, umleimer, kantenband, furnier, accessoire, quincaillerie, chant, bande de "
    "chant, placage"
)
BARS = _words("dimensional, dimensional lumber, bar, barra, barre, stange, stab, kantholz")
