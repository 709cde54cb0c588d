"""What the columns of a table mean, by their usual names or by the user's mapping."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from typing import ClassVar

from instances.errors import InputError, shown, suggestion
from instances.tables.systems import LINE_PREFIX, further_names

ColumnNames = Mapping[str, str | Sequence[str]]
"""For a role, the heading of its column, or one heading for each table. "" ignores the role.

"Model+Size" joins several columns.
"""

_NUMBERED = "{0}id {0}no {0}nr {0}num {0}number {0}nummer {0}code {0}ref"


def _numbered(*stems: str) -> str:
    return " ".join(_NUMBERED.format(stem) for stem in stems)


# A role's own name ranks first, then these groups in turn: beside "Item no", "Item" is prose.
USUAL: Mapping[str, Sequence[str]] = {
    "order": (
        _numbered("order", "salesorder", "auftrag", "auftrags", "bestell", "kundenauftrags"),
        "salesorder customerorder auftrag kundenauftrag bestellung orders",
    ),
    "sku": (
        _numbered("sku", "item", "article", "product", "part", "material", "artikel", "produkt"),
        "article artikel material artnr matnr skus",
        "lineitemsku itemsku sellersku merchantsku productsku variantsku productinternalreference "
        "productiddefaultcode",
        "item product produkt part ean",
    ),
    "quantity": (
        "qty pcs pieces menge anzahl stueck stk stueckzahl bestellmenge auftragsmenge "
        "orderqty orderquantity orderedqty qtyordered quantityordered pickqty pickquantity",
        "lineqty linequantity itemqty itemquantity qtyrequired "
        "quantityrequired requiredqty requiredquantity liefermenge pickmenge kommissioniermenge "
        "mengeinstk mengestk mengeinstueck mengestueck",
        "lineitemquantity quantitypurchased productuomqty demand",
        "units",
    ),
    "date": ("datum orderdate auftragsdatum bestelldatum", "pickdate day tag"),
    "due": (
        "duedate duetime dueat dueby dueminutes deadline faellig faelligkeit termin",
        "cutoff cutofftime liefertermin",
    ),
    "customer_x": ("custx deliveryx kundex",),
    "customer_y": ("custy deliveryy kundey",),
    "weight": ("unitweight weightperunit itemweight gewicht stueckgewicht einzelgewicht",),
    "volume": ("unitvolume volumeperunit itemvolume volumen vol stueckvolumen einzelvolumen",),
    "line_weight": ("totalweight gesamtgewicht positionsgewicht",),
    "line_volume": ("totalvolume gesamtvolumen positionsvolumen",),
    "bin": (
        _numbered("bin") + " storagebin binlocation lagerplatz stellplatz",
        _numbered("location"),
        "location loc platz lagerfach",
    ),
    "x": ("xcoord xcoordinate coordx xpos posx xposition xkoordinate",),
    "y": ("ycoord ycoordinate coordy ypos posy yposition ykoordinate",),
    "point": ("coord coords coordinate coordinates xy koordinate koordinaten",),
    "aisle": (_numbered("aisle", "alley", "gang", "gassen") + " alley gang gasse",),
    "slot": (
        _numbered("slot", "cell", "fach") + " cell cellule fach",
        _numbered("bay") + " bay feld",
        _numbered("rack") + " rack regal",
        "position",
    ),
    "level": (_numbered("level", "shelf") + " shelf shelflevel racklevel tier ebene fachboden",),
    "stock": (
        "onhand qtyonhand onhandqty stockqty inventory bestand lagerbestand",
        "quantityonhand onhandquantity stockonhand stockquantity instock qtyinstock",
    ),
    "node": (_numbered("node", "knoten") + " nodename knoten vertex",),
    "floor": (_numbered("floor") + " storey etage stockwerk geschoss",),
    "sequence": (
        _numbered("sequence", "seq") + " picksequence pickseq pickingsequence walksequence "
        "walkseq walkingsequence locationsequence binsequence sortsequence laufreihenfolge "
        "pickreihenfolge kommissionierreihenfolge",
        "seq reihenfolge",
    ),
    "description": (
        "itemdescription productdescription lineitemname itemname productname articlename "
        "bezeichnung artikelbezeichnung beschreibung materialdescription desc",
    ),
    "unit": (
        "uom unitofmeasure unitofmeasurecode uomcode productuom productuomid salesunit einheit "
        "mengeneinheit einheitencode masseinheit",
        "stockuom baseunit baseuom baseunitofmeasure",
    ),
    "factor": (
        "conversionfactor uomconversionfactor qtyperunitofmeasure qtyperuom umrechnungsfaktor "
        "mengeproeinheit",
    ),
    "lot": (
        _numbered("lot", "chargen") + " lotserialnumber batchno charge",
        "serialno serialnumber seriennummer",
    ),
    "line": (
        _numbered("line", "orderline", "positions", "zeilen") + " orderline orderitemid pos posnr",
        "sourcelineno lineitemid",
    ),
    # These are read only from the columns that the user names.
    "shipped": (),
    "reserved": (),
    "ignore": (),
}
# What is still to pick goes before what was ordered, and what is free before what is on hand.
_FOREMOST: Mapping[str, Sequence[str]] = {
    "quantity": (
        "qtytopick quantitytopick topick qtytohandle",
        "openqty openquantity qtyopen quantityopen outstandingqty outstandingquantity "
        "qtyoutstanding quantityoutstanding remainingqty remainingquantity qtyremaining "
        "quantityremaining pendingqty unfulfilledquantity fulfillablequantity "
        "lineitemfulfillablequantity offenemenge restmenge restauftragsmenge",
        "qtytoship quantitytoship qtytodeliver quantitytodeliver",
    ),
    "stock": (
        "availableqtytotake availabletopick",
        "available availableqty availablequantity qtyavailable quantityavailable availablestock "
        "stockavailable freeqty freequantity freestock freetouse freetousequantity verfuegbar "
        "verfuegbarerbestand verfuegbaremenge freierbestand",
    ),
}
NOTES = ("description", "unit", "factor", "lot", "line")
"""Of several columns with a claim to one of these roles, the first is taken without a word."""
_NAMED_ONLY = ("shipped", "reserved", "ignore")
ROLES = tuple(USUAL)
_BRACKETS = re.compile(r"\(.*?\)|\[.*?\]")
_UNIT = re.compile(r"(?<=[\W_])(in[\W_])?(kg|g|lbs?|l|[cd]?m[23]?|mm|ft)\W*$")
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})


def plain(heading: str) -> str:
    """A heading without its letter case, spacing and punctuation."""
    folded = unicodedata.normalize("NFKC", heading).casefold().translate(_UMLAUTS)
    return "".join(filter(str.isalnum, folded)) or folded.strip()


def unaccented(text: str) -> str:
    """In lower case."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


Ranks = Mapping[str, tuple[str, float]]
"""For a plain heading, its role and the rank of its claim."""


def ranks_of(usual: Mapping[str, Sequence[str]]) -> Ranks:
    return {
        name: (role, rank)
        for role, groups in usual.items()
        for rank, names in enumerate((plain(role), *groups), 1)
        for name in names.split()
    }


_FOREMOST_RANKS: Ranks = {
    name: (role, rank)
    for role, groups in _FOREMOST.items()
    for rank, names in enumerate(groups, -len(groups))
    for name in names.split()
}


def is_left_to_pick(heading: str) -> bool:
    """Whether it names an open quantity or available stock."""
    return _usual_meaning(heading, _FOREMOST_RANKS) is not None


def _usual_meaning(heading: str, ranks: Ranks) -> tuple[str, float] | None:
    if meaning := ranks.get(plain(heading)):
        return meaning
    if prefix := LINE_PREFIX.match(heading):
        return _usual_meaning(heading[prefix.end() :], ranks)
    folded = unicodedata.normalize("NFKC", heading).casefold()
    if re.search("total|gesamt|line", " ".join(_BRACKETS.findall(folded))):
        return ranks.get("line" + plain(_BRACKETS.sub("", folded)))  # "Weight (total)"
    meaning = ranks.get(plain(_UNIT.sub("", _BRACKETS.sub("", folded).strip())))
    if meaning and re.search(r"\((base|basis|warehouse|company)\)", folded):
        return meaning[0], meaning[1] + 0.5  # "Quantity (Base)" beside "Quantity"
    return meaning


def _position(name: str, headings: Sequence[str]) -> int | None:
    if name in headings:
        return headings.index(name)
    key = plain(name)
    return next((at for at, each in enumerate(headings) if each and plain(each) == key), None)


class Columns:
    """The user's mapping, over the usual names."""

    ranks: ClassVar[Ranks] = {
        **ranks_of({role: names for role, names in USUAL.items() if role not in _NAMED_ONLY}),
        **_FOREMOST_RANKS,
    }

    def __init__(self, names: ColumnNames | None = None) -> None:
        if not isinstance(names, Mapping | None):
            raise InputError(f'columns is {shown(names)}. Give one like {{"sku": "Artikel"}}.')
        self.names: dict[str, list[str]] = {}
        for given, headings in (names or {}).items():
            role = str(given).strip().lower().replace("-", "_")
            if role not in ROLES:
                raise InputError(
                    f"no column can have the role {shown(given)}. {suggestion(role, ROLES)}",
                    field=(given,),
                )
            listed = list(headings) if isinstance(headings, list | tuple) else [headings]
            if not all(isinstance(heading, str) for heading in listed):
                raise InputError(
                    f"the column for {role} is {shown(headings)}. Give its heading in quotes.",
                    field=(given,),
                )
            self.names[role] = [str(heading) for heading in listed if str(heading).strip()]

    def ignores(self, role: str) -> bool:
        return self.names.get(role) == []

    def find(self, headings: Sequence[str]) -> dict[str, list[int]]:
        """For each role that occurs, the columns with the best claim to it."""
        keys = [plain(heading) for heading in headings]
        found = {}
        for role, names in self.names.items():
            wanted = set(map(plain, names))
            exact = [index for index, heading in enumerate(headings) if heading in names]
            if chosen := exact or [index for index, key in enumerate(keys) if key in wanted]:
                found[role] = chosen
        taken = {index for chosen in found.values() for index in chosen}
        claims: dict[str, dict[float, list[int]]] = {}
        for index, heading in enumerate(headings):
            if index not in taken and (meaning := _usual_meaning(heading, self.ranks)):
                role, rank = meaning
                if not self.ignores(role):
                    claims.setdefault(role, {}).setdefault(rank, []).append(index)
        found |= {role: parts[:1] for role, parts in self.joined(headings).items()}
        roles = {role: ranks[min(ranks)] for role, ranks in claims.items()} | found
        if self.ranks is Columns.ranks:
            for role, name in further_names(headings, keys, roles):
                if name in keys and role not in roles and not self.ignores(role):
                    index = keys.index(name)
                    if index not in taken or found.get("quantity") == [index]:
                        roles[role] = [index]
        return {role: at[:1] if role in NOTES else at for role, at in roles.items()}

    def joined(self, headings: Sequence[str]) -> dict[str, list[int]]:
        """The roles that are made of several of these columns."""
        found = {}
        for role, names in self.names.items():
            for name in names:
                if "+" in name and name not in headings:
                    parts = [_position(part.strip(), headings) for part in name.split("+")]
                    if None not in parts:
                        found[role] = [index for index in parts if index is not None]
        return found

    def claimants(self, headings: Sequence[str], role: str) -> list[int]:
        """The columns with any of the role's usual names."""
        meanings = enumerate(_usual_meaning(heading, self.ranks) for heading in headings)
        return [index for index, each in meanings if each and each[0] == role]

    def passed_over(self, headings: Sequence[str], role: str) -> list[int]:
        """The columns with a lesser claim to a role that the user has not settled."""
        if set(map(plain, self.names.get(role, ()))) & set(map(plain, headings)):
            return []
        taken = {index for chosen in self.find(headings).values() for index in chosen}
        if role in self.joined(headings):
            return []
        return [
            index
            for index in self.claimants(headings, role)
            # Beside a bin, Business Central's "Location Code" is the site.
            if index not in taken and plain(headings[index]) != "locationcode"
        ]

    def how_to_choose(self, role: str, heading: str) -> str:
        return f"say --column {shown(f'{role}={heading}')}"

    def called(self, role: str) -> str:
        return f"the {role}"

    def how_to_name(self, role: str) -> str:
        return f"Name it with --column {role}=HEADING"

    def how_to_settle(self, role: str) -> str:
        return f"Choose with --column {role}=HEADING"

    def check_used(self, headings: Iterable[str], file: str) -> None:
        """A mistyped heading must not fall back on the usual names."""
        present = [heading for heading in headings if heading]
        keys = set(map(plain, present))
        for role, names in self.names.items():
            for name in names:
                parts = [] if plain(name) in keys else [part.strip() for part in name.split("+")]
                if unknown := [part for part in parts if plain(part) not in keys]:
                    raise InputError(
                        f"no table has the column {shown(unknown[0])} that is named for {role}. "
                        f"{suggestion(unknown[0], dict.fromkeys(present))}",
                        file,
                    )
