"""What a column such as "Status" or "disposition" says became of a record."""

from enum import StrEnum

from domain.names import folded
from tefter.reading.notation.vocabulary import table_of, words


class Status(StrEnum):
    DONE = "done"
    UNANSWERED = "unanswered"
    FAILED = "failed"
    PENDING = "pending"


_PHRASES = table_of({
    # A message that was sent is charged, whether or not it arrives.
    Status.DONE: "ok, u redu, paid, normal, normal clearing, complete, not delivered, undelivered,"
    " nije isporučeno, nije isporučena, nije dostavljeno, nije dostavljena, neisporučeno,"
    " neisporučena, nedostavljeno, nedostavljena, dropped, prekinut, prekinuto, besplatno",
    Status.UNANSWERED: "no answer, noanswer, no user response, busy, user busy, missed,"
    " originator cancel, cancel, congestion, chanunavail, bez odgovora, nema odgovora,"
    " ne javlja se, unallocated number",
    Status.FAILED: "nok, fail, failure, error, timeout, void, call rejected, insufficient funds,"
    " nedovoljno sredstava, nedovoljno kredita",
    Status.PENDING: "na čekanju, čekanje, u obradi, u toku, u tijeku, in progress, processing,"
    " queued, initiated",
})  # fmt: skip
# Each word takes many endings: uspješno, uspješna, uspešan.
_STEMS = {
    Status.DONE: "success succeeded completed processed approved confirmed sent delivered uspje"
    " uspe uspio izvrš realiz završ proknjiž odobren potvrđ prihvać proveden sproveden obrađ"
    " poslan poslat isporuč dostavlj aktiv naplać uplać",
    Status.UNANSWERED: "zauzet propušten nedostup unreach",
    Status.FAILED: "failed declined rejected refused denied cancel reversed voided blocked odbij"
    " otkaz storn poništ grešk blokir",
    Status.PENDING: "pending",
}
_ANSWERED = tuple(words("answered connected odgovoren uspostavlj ostvaren"))
_BY_STEM = {status: tuple(words(stems)) for status, stems in _STEMS.items()}
_NOT = ("nije", "not", "ne", "un")


def status(text: str) -> Status | None:
    """Return what a cell says, by its whole phrase or else by its first word."""
    if phrase := _PHRASES.get(folded(text)):
        return Status(phrase)
    plain = "".join(words(text)[:2])
    if said := _of_stem(plain):
        return said
    for negation in _NOT:
        if plain.startswith(negation) and (rest := plain[len(negation) :]):
            if rest.startswith(_ANSWERED):
                return Status.UNANSWERED
            # "Nenaplaćeno" and "neaktivan" do not say that it never happened.
            if _of_stem(rest) is Status.DONE and not rest.startswith(("naplac", "aktivan")):
                return Status.FAILED
    return None


def _of_stem(word: str) -> Status | None:
    if word.startswith(_ANSWERED):
        return Status.DONE
    return next((said for said, stems in _BY_STEM.items() if word.startswith(stems)), None)
