"""What an unread column looks like, by its heading or its values."""

import re
from collections.abc import Iterable, Sequence

from instances.errors import shown
from instances.tables.columns import plain, unaccented

# They match a heading's words, in lower case, without accents and with single spaces between.
_KINDS = {
    "status": r"status|^(order |line |stock )?state$|cancel|storn|\b(un)?blocked|\b(on )?hold\b"
    r"|sperr|quarantin|damaged|\b(void|closed|pickable|active|deleted|fulfilled|released)\b"
    r"|^((action|document|line|stock|bin|location) )?type( code)?$|^(quality|condition)\b"
    r"|block movement|bestandsart|requires shipping|^is "
    r"|\b(statut|etat|estado|estatus|stato|toestand)\b|\ban+ul+(e|ad|at)|bloque|bloccat"
    r"|geannuleerd|geblokkeerd",
    "quantity": r"qty|quantit|menge|\b(shipped|delivered|picked|reserved|allocated|committed"
    r"|backordered|outstanding|remaining|geliefert|reserviert|qte|cantidad|qta|aantal"
    r"|hoeveelheid)\b",
    "site": r"warehouse|\b(site|plant|whse?|wh|facility|branch|dc|werk|lager|lagerort|standort"
    r"|mandant|owner)\b|^location( code| name)?$|fulfil+ment (cent|channel)|storage location"
    r"|\b(entrepot|magasin|almacen|bodega|magazzino|magazijn|vestiging|proprietaire"
    r"|propietario|proprietario|eigenaar)\b",
    "lot": r"\b(lot|batch|serial|charge|chargen\w*|mhd|bbd|exp|lpn|sscc|pallet|package)\b|expir"
    r"|best before|use by|verfall|haltbar|(receipt|received|removal|incoming|production) "
    r"(date|on|at)|^received$|license plate|wareneingang"
    r"|\b(dluo|dlc|ddm|peremption|lote|caducidad|lotto|scadenza|partij|tht|houdbaar\w*)\b",
    "unit": r"\b(uom|unit|einheit|me|pack|packaging|unite|unidad|unita|eenheid)\b|mengeneinheit",
    "variant": r"\b(size|colou?r|variante?|variation|style|width|flavou?r|groe?sse|farbe)\b"
    r"|\b(taille|couleur|pointure|talla|taglia|colore|maat|kleur)\b"
    r"|\boption ?\d value",
    "level": r"^(shelf |rack |bin )?(level|shelf|tier|ebene|niveau|nivel|livello|z)\b",
}
_NEVER = re.compile(
    r"prix|precio|prezzo|prijs|"
    r"price|cost|preis|amount|\b(tax|rate|currency|weight|volume|min|max|minimum|maximum|reorder"
    r"|billing|invoiced?|billed|risk|business|prime|gift|phone|email)\b|shipping (charge|state)"
)
# Any two tables may have these, each with its own meaning.
_BOOKKEEPING = re.compile(
    r"^(id|no|nr|name|row|index|#|)$|\b(notes?|comments?|remarks?|memo|text|date|datum|time"
    r"|timestamp|created|updated|modified|user|total|value|bemerkung|kommentar)\b|descri"
)
# Values of a status with which nothing speaks against picking.
_FIT = re.compile(
    r"open|released|new|ready|pending|paid|unfulfilled|unshipped|awaiting ?shipment|confirmed"
    r"|approved|available|active|ok|good|free|unrestricted|item|order|sales ?order|sale|take"
    r"|to ?deliver(and ?bill)?|offen|frei|freigegeben|verfuegbar"
    r"|ouverte?|disponible|libre|abiert[oa]|pendiente|apert[oa]|disponibile|beschikbaar|vrij"
)
_BARRING = re.compile(
    r"cancel|storn|block|hold|sperr|quarantin|damaged|void|closed|deleted|fulfilled"
    r"|\ban+ul|bloque|bloccat|geannuleerd|geblokkeerd"
)
_DONE = re.compile(r"\b(shipped|picked|delivered|geliefert)\b")
_NO = ("", "0", "no", "n", "false", "nein", "falsch", "non", "nee", "-")
_YES = ("1", "yes", "y", "true", "ja", "wahr", "oui", "si", "sí", "sì", "x")
_UNFIT = re.compile(
    r"cancell?ed|void(ed)?|refunded|deleted|blocked|locked|(on|qc|qa|quality|credit)?[ _-]?hold"
    r"|quarantined?|damaged|expired|rejected|closed|shipped|delivered|storniert|storno|gesperrt"
    r"|annulee?|bloquee?|quarantaine|cancelad[oa]|anulad[oa]|bloquead[oa]|cuarentena"
    r"|annullat[oa]|bloccat[oa]|quarantena|geannuleerd|geblokkeerd",
)


def words_of(heading: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading)
    return " ".join(re.findall(r"[^\W_]+", unaccented(spaced)))


def kind_of(heading: str) -> str | None:
    words = words_of(heading)
    if _NEVER.search(words):
        return None
    return next((kind for kind, pattern in _KINDS.items() if re.search(pattern, words)), None)


def may_tell_stock_apart(heading: str) -> bool:
    """Whether a heading of no known kind could be a variant, a site or an owner."""
    words = words_of(heading)
    return not (kind_of(heading) or _NEVER.search(words) or _BOOKKEEPING.search(words))


def unfit_among(values: Iterable[str]) -> list[str]:
    """Those that speak against picking, under whatever heading."""
    return sorted(each for each in values if len(each) < 16 and _UNFIT.fullmatch(unaccented(each)))


def is_barring(heading: str) -> bool:
    """Whether a yes in this column speaks against picking."""
    words = words_of(heading)
    return bool(_BARRING.search(words) or (_DONE.search(words) and "status" not in words))


def status_remedy(heading: str, values: Sequence[str]) -> str | None:
    """None if nothing in the column speaks against picking."""
    is_state = words_of(heading) in ("state", "estado")
    if is_state and all(re.fullmatch("([A-Z]{2,3})?", value) for value in values):
        return None  # of an address
    is_bar = is_barring(heading)
    if is_bar or words_of(heading).startswith("is "):
        if all(value.casefold() in _NO for value in values):
            return None
    elif all(_FIT.fullmatch(plain(value)) or value.casefold() in _YES for value in values):
        return None
    fit = [v for v in values if (v.casefold() in _NO if is_bar else _FIT.fullmatch(plain(v)))]
    unfit = unfit_among(values) or [value for value in values if value][-1:]
    example = f"{heading}={','.join(fit)}" if fit else f"{heading}!={','.join(unfit)}"
    return f"To leave out rows, filter them as in --where {shown(example)}"
