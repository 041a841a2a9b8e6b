"""The roles that a column can have, and the headers that are known whole."""

from sawtwin.scenarios.cutlists.words.plain import Words


def _edge(side: str, number: int, place: str) -> tuple[frozenset[str], ...]:
    """`side` has the names of the side that it runs along, and `place` those of where it is."""
    bands = Words.of("edge, edging, band, banding, edge band, edge banding, borda, fita, borde, canto, kante, chant")
    return (
        frozenset(
            [f"{band} {name} {number}" for band in bands for name in side.split(", ")]
            + [f"{name} {band} {number}" for band in _EDGE_OF for name in side.split(", ")]
            + [form for band in bands for name in place.split(", ") for form in (f"{band} {name}", f"{name} {band}")]
        ),
    )


_EDGE_OF = Words.of("edge, da borda, del borde, de borde, du chant")
_LENGTH, _WIDTH = (
    "l, length, comprimento, longitud, largo, lange, longueur",
    "w, b, width, largura, ancho, breite, largeur",
)
#: The roles of a part's edges, in the order in which a scenario has them.
EDGES = ("edge_l1", "edge_l2", "edge_w1", "edge_w2")
#: In the order in which they make up a material's name.
MATERIAL_ROLES = ("material", "finish", "grade", "profile")
#: Each role's usual headers, in tiers: a column of an earlier tier wins. A list's ids hang on these, so they stay.
HEADERS: dict[str, tuple[frozenset[str], ...]] = {
    "length": (
        Words.of(
            "length raw, raw length, cutting length, cut length, comprimento bruto, comprimento de corte, lange roh, "
            "rohlange, zuschnittlange, longueur debit, longueur de debit, longitud cruda, largo de corte"
        ),
        Words.of("length, len, part length, comprimento, compr, comp, longitud, largo, lange, laenge, longueur, long"),
        Words.of("finished length, final length, length finished, fertiglange, longueur finie, comprimento final"),
    ),
    "width": (
        Words.of(
            "width raw, raw width, cutting width, cut width, largura bruta, largura de corte, breite roh, rohbreite, "
            "zuschnittbreite, largeur debit, largeur de debit, ancho crudo, ancho de corte"
        ),
        Words.of("width, w, b, part width, largura, larg, ancho, anchura, breite, largeur"),
        Words.of("finished width, final width, width finished, fertigbreite, largeur finie, largura final"),
    ),
    "size": (),
    "inches": (),
    "height": (Words.of("height, h, altura, alto, hohe, hoehe, hauteur"),),
    "thickness": (
        Words.of("thickness raw, cutting thickness, espessura bruta, dicke roh, epaisseur debit, espesor crudo"),
        Words.of("thickness, thick, thk, t, espessura, esp, espesor, grosor, dicke, starke, staerke, epaisseur, ep"),
    ),
    "diameter": (Words.of("diameter, dia, diam, bar size, diametro, bitola, durchmesser, diametre"),),
    "quantity": (
        Words.of(
            "quantity, qty, q, count, pcs, pieces, demand, available, quantidade, qtd, qtde, quant, cantidad, cant, "
            "unidades, anzahl, menge, stuck, stueck, stk, stuckzahl, quantite, qte"
        ),
        Words.of("amount, copies, no off, no of pieces, no of bars, nb, pecas, piezas"),
    ),
    "members": (),
    "extra": (),
    "name": (
        Words.of(
            "name, part, part name, part id, label, designation, mark, bar mark, nome, designacao, peca, etiqueta, "
            "nombre, designacion, pieza, bezeichnung, teil, bauteil, teilname, nom, libelle, piece"
        ),
        Words.of("description, descricao, descripcion, beschreibung, item, reference, ref, marca, repere, artikel"),
        Words.of("id, no, n, nr, #, pos, position, posicao, code, codigo, part no, part number"),
    ),
    "material": (
        Words.of(
            "material, material name, material code, nome do material, nombre del material, materialname, werkstoff, "
            "nom de la matiere, matiere, materiau"
        ),
    ),
    "profile": (
        Words.of("profile, section, cross section, perfil, seccion, secao, profil, querschnitt, profile type"),
    ),
    "finish": (Words.of("grade, decor, dekor, colour, color, cor, farbe, couleur, alloy"),),
    "grade": (),
    "type": (Words.of("material type, type, tipo de material, tipo, materialtyp, materialart, type de matiere"),),
    "grain": (
        Words.of("grain, grain direction, grained, veio, fibra, veta, maserung, faserrichtung, fil, sens du fil"),
    ),
    "rotate": (
        Words.of(
            "rotate, can rotate, may rotate, rotation, allow rotation, rotatable, girar, rodar, rotacao, pode girar, "
            "rotar, rotacion, drehbar, drehen, pivoter"
        ),
    ),
    "enabled": (Words.of("enabled, active, include, ativo, ativado, habilitado, activo, aktiv, actif"),),
    "due": (
        Words.of(
            "due, due date, date due, delivery, delivery date, deadline, entrega, data de entrega, prazo, fecha de "
            "entrega, plazo, termin, liefertermin, lieferdatum, fallig, echeance, livraison, date de livraison"
        ),
        Words.of("date, data, fecha, datum, period, week, semana, woche, kw, semaine"),
    ),
    "unit": (Words.of("unit, units, unidade, unidad, einheit, unite"),),
    "cost": (Words.of("cost, price, custo, preco, costo, coste, precio, preis, kosten, prix, cout"),),
    "order": (
        Words.of(
            "order, order no, order nr, order number, order id, order #, order ref, order name, ordername, sales "
            "order, customer order, item order, pedido, no pedido, n pedido, no do pedido, numero do pedido, no de "
            "pedido, numero de pedido, encomenda, auftrag, auftrag nr, auftragsnr, auftrags nr, auftragsnummer, "
            "auftragsname, bestellung, commande, no commande, n commande, no de commande, n de commande, numero de "
            "commande"
        ),
        Words.of("job, job no, job number, job name, job #, work order, po, po number, ordem, orden, kommission"),
    ),
    "customer": (
        Words.of(
            "customer, customer name, customername, client, client name, cliente, nome do cliente, nombre del "
            "cliente, kunde, kundenname, nom du client"
        ),
    ),
    "group": (
        Words.of(
            "cabinet, cabinet name, assembly, assembly name, module, modulo, movel, armario, conjunto, mueble, "
            "schrank, korpus, baugruppe, mobel, meuble, caisson, ensemble"
        ),
        Words.of("group, grupo, gruppe, groupe"),
    ),
    "edge_l1": _edge(_LENGTH, 1, "front, vorne, vorn, avant, frente"),
    "edge_l2": _edge(_LENGTH, 2, "back, rear, hinten, arriere, tras, atras"),
    "edge_w1": _edge(_WIDTH, 1, "left, links, gauche, esquerda, izquierdo"),
    "edge_w2": _edge(_WIDTH, 2, "right, rechts, droit, direita, derecho"),
}
#: The letters of edge columns such as L1 and W1: for the length, and for the width. Beside C, L is the width.
EDGE_LETTERS = (("c", "l"), ("l", "w"), ("l", "b"), ("l", "a"))
