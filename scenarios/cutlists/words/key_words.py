"""The words that point to a role wherever they stand in a header, and those that point away from it."""

from sawtwin.scenarios.cutlists.words.plain import Words

#: The first role with a word in the header has it, so `Material thickness` is a thickness and `Order qty` a quantity.
KEY_WORDS = {
    "thickness": Words.of(
        "thickness, thick, thk, gauge, espessura, espesor, grosor, dicke, stärke, materialstärke, plattenstärke, "
        "épaisseur, spessore, sp, dikte, grubość, tloušťka, hrúbka, tjocklek, tykkelse, paksuus, vastagság, grosime, "
        "kalınlık, толщина, толщ, товщина, πάχος, 厚, 두께, wall, wandstärke"
    ),
    "diameter": Words.of(
        "diameter, dia, diam, diametro, bitola, durchmesser, stabdurchmesser, diamètre, średnica, průměr, çap, "
        "диаметр, діаметр, 直径, 直徑, 径, 직경, od, dn"
    ),
    "length": Words.of(
        "length, lengths, lenght, len, lgth, comprimento, longitud, largo, länge, laenge, schnittlänge, einzellänge, "
        "stablänge, longueur, lunghezza, lung, lengte, długość, dł, délka, dĺžka, längd, lengde, længde, pituus, "
        "hossz, hosszúság, lungime, uzunluk, boy, dužina, panjang, dài, длина, дл, довжина, дължина, μήκος, 长, 長, "
        "길이"
    ),
    "width": Words.of(
        "width, widht, wid, breadth, largura, ancho, anchura, breite, largeur, larghezza, breedte, szerokość, szer, "
        "šířka, bredd, bredde, leveys, szélesség, lățime, genişlik, širina, lebar, rộng, ширина, шир, πλάτος, 宽, 寬, "
        "幅, 폭, 너비"
    ),
    "height": Words.of(
        "height, heigth, altura, alto, höhe, hauteur, altezza, hoogte, wysokość, výška, höjd, høyde, højde, yükseklik, "
        "высота, висота, 高, 높이"
    ),
    "members": Words.of(
        "no of members, number of members, no of mbrs, no mbrs, mbrs, members, no of elements, number of elements, "
        "member qty, member count, no de elementos, nombre d éléments, nb éléments, anzahl bauteile, 构件数"
    ),
    "quantity": Words.of(
        "quantity, quantities, qty, qnty, qt, count, pcs, pieces, number of, no of, nr of, # of, no off, num, on hand, "
        "in stock, demand, required, reqd, needed, quantidade, qtd, qtde, cantidad, cant, anzahl, anz, menge, stück, "
        "stückzahl, stk, bestand, quantité, qté, nbre, quantità, qta, q tà, pezzi, aantal, stuks, ilość, liczba, szt, "
        "sztuk, počet, množství, ks, antal, antall, kpl, määrä, darab, db, cantitate, buc, adet, miktar, količina, "
        "kom, jumlah, số lượng, количество, кол во, кол, к во, шт, кількість, брой, ποσότητα, к ть, repetition, "
        "repetitions, frequency, 数量, 數量, 根数, 件数, 个数, 片数, 块数, 枚数, 本数, 個数, 支数, 수량, per member, "
        "in each, bars, barres, barras, total no, total nos, total number"
    ),
    "grain": Words.of(
        "grain, veio, veta, fibra, maserung, maser, faserrichtung, venatura, nerf, draadrichting, słoje, usłojenie, "
        "texture, orientation, текстура, волокна, 纹理, 纹路, 木纹, 木目"
    ),
    "rotate": Words.of(
        "rotate, rotation, rotatable, rotated, girar, rotar, drehbar, drehen, ruotabile, rotazione, draaien, obrót, "
        "поворот, вращение, вращать, 旋转, 回転, tourner, pivoter, turn"
    ),
    "cost": Words.of(
        "cost, price, custo, preço, precio, preis, prix, coût, prezzo, prijs, cena, цена, 价格, 单价, 単価"
    ),
    "due": Words.of(
        "due, deadline, delivery date, ship date, shipping date, required by, needed by, need date, liefertermin, "
        "consegna, scadenza, leverdatum, срок, дата отгрузки, 交期, 交货日期, 納期"
    ),
    "size": Words.of(
        "size, sizes, dimension, dimensions, dims, l x w, lxw, w x h, wxh, lxwxt, format, medida, medidas, dimensões, "
        "dimensiones, maß, maße, abmessung, abmessungen, zuschnitt, taille, dimensioni, misura, misure, afmeting, "
        "afmetingen, maat, wymiar, wymiary, rozměr, ölçü, ebat, размер, размеры, розмір, розміри, 尺寸, 规格, 規格, "
        "寸法, 外形, サイズ"
    ),
    "profile": Words.of(
        "profile, section, perfil, sección, seção, profil, querschnitt, profilo, sezione, profiel, przekrój, "
        "профиль, сечение, 型材, 截面, 断面, tube, pipe"
    ),
    "material": Words.of(
        "material, materials, mat, matl, materia, matière, matériau, materiale, materiaal, materiał, materiál, "
        "malzeme, werkstoff, species, wood, timber, lumber, board, sheet type, sheet, substrate, stock type, stock, "
        "glass, madeira, madera, tablero, chapa, holzart, platte, essence, panneau, płyta, материал, матеріал, плита, "
        "υλικό, 材料, 素材, 材质, 材質, 板材, 재질"
    ),
    "finish": Words.of(
        "decor, dekor, colour, color, cor, farbe, couleur, colore, kleur, kolor, renk, цвет, декор, колір, 颜色, 花色, "
        "色"
    ),
    "grade": Words.of(
        "grade, quality, alloy, steel, qualité, nuance, güte, stahlgüte, stahlsorte, qualità, calidad, aço, acero, "
        "kwaliteit, gatunek, сталь, марка стали, класс, 级别, 牌号, 钢号"
    ),
    "type": Words.of("type, typ, tipo, тип, 类型"),
    "name": Words.of(
        "name, part, parts, panel, component, description, desc, label, mark, tag, item, element, piece, detail, "
        "designation, nome, nombre, nom, bezeichnung, benennung, pezzo, descrizione, naam, omschrijving, onderdeel, "
        "nazwa, název, namn, navn, benämning, parça, наименование, название, деталь, имя, назва, 名称, 名稱, 部件, "
        "品名, 部材, 编号, 品番, 명칭"
    ),
}
#: A size or a count with one of these is not that of the piece.
NOT_OF_THE_PIECE = Words.of(
    "edge, edges, edging, band, banding, borda, fita, canto, kante, kanten, chant, bordo, кромка, кромки, 封边, "
    "weight, mass, kg, peso, gewicht, poids, масса, вес, 重, area, volume, perimeter, площадь, 面积, hole, holes, "
    "bend, bends, hook, hooks, leg, legs, lap, groove, slot, tenon, dado, rabbet, cuts, screws, hinges, days, hours, "
    "min, max, minimum, maximum, tolerance, allowance, trim, kerf, waste, offcut, scrap, remaining, mandrel, pin, "
    "hardware, paint, lacquer"
)
#: A size with one of these is that of the thing that the piece goes into.
OF_THE_WHOLE = Words.of("cabinet, product, opening, window, room")
#: With one of these, a column says the opposite about grain or turning.
NEGATIONS = Words.of("no, not, non, ignore, without, nicht, ohne, kein, keine, ne pas, sans, sin, sem, não, без, не")
LOCKS = Words.of("lock, locked, fixed, gesperrt")
#: In a list of parts, a size or a count with one of these is the stock's.
OF_THE_STOCK = Words.of("stock, sheet, sheets, raw material, supplier, mother, on hand, заготовки, листа, 原材")
TOTAL = Words.of(
    "total, tot, sum, overall, gesamt, ges, gesamtanzahl, gesamtlänge, gesamtmenge, totale, totaal, razem, celkem, "
    "toplam, всего, итого, общая, общее, 总, 總, 合计, 合計"
)
#: The size to cut, and the one after edging or planing.
RAW = Words.of("cut, cutting, raw, rough, sawn, saw, bruto, bruta, corte, roh, zuschnitt, débit, taglio, 开料, 下料")
FINISHED = Words.of("finished, finish, final, net, netto, fertig, finie, finita, acabado, готовая, 成品")
#: With these beside it, a second count may multiply the first, or add to it.
OTHER_COUNTS = Words.of(
    "sets, set, units, per, each, multiplier, repeat, repeats, cabinets, assemblies, kits, batch, batches, extra, "
    "spare, spares, ordered, order, required, satz, sätze, conjuntos, комплектов, 套数, cabinet"
)
DEPTH = Words.of("depth, tiefe, profondeur, profundidad, profundidade, fondo, profondità, diepte, hloubka, глубина, 深")
#: Columns of codes that are known to say nothing of the stock.
HARMLESS = Words.of(
    "note, notes, remark, remarks, comment, comments, drill, drilling, machining, program, programme, cnc, operation, "
    "route, routing, drawing, dwg, rev, revision, barcode, status, room, location, zone, area, floor, level, phase, "
    "stage, station, bin, pallet, cart, batch, lot, lote, project, job, order, customer, site, unit, cabinet, "
    "assembly, member, element, module, model, product, shape, group, tag, id, part, name, label, bemerkung, bohrung, "
    "raum, rack, shelf, bay"
)
#: A bar's or a profile's own mark, which tells pieces apart where their description does not.
MARKS = Words.of("repère, marca, piece mark, part mark, bar mark, mark")
