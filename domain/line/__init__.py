"""The aggregate: one number's state, and the rating and billing that all terms share."""


def __getattr__(name: str) -> object:
    """The former path of `Line`, kept until its importers have moved."""
    if name != "Line":
        raise AttributeError(name)
    from domain.line.aggregate import Line

    return Line
