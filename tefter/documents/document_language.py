"""The language of one document."""

from contextlib import AbstractContextManager, nullcontext

from domain.translation import spoken


def in_language(code: str | None) -> AbstractContextManager[None]:
    """Speak this language inside a `with` block. With None, go on in the present one."""
    if code is None or code == spoken().code:
        return nullcontext()
    from projections.wording.catalogues import speaking

    return speaking(code)
