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
}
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
