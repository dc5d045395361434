"""What a footnote's mark looks like. It is no part of the figure or the word that it stands by."""

import re

RAISED_MARK = re.compile(r"[(\[]?(?:\d\d?|[a-z]|[*†‡]+)[)\]]?")
# A star is one only after an amount or before a sentence, as "*100" and "061 222 ***" are numbers.
TYPED_MARK = re.compile(r"[⁽⁰¹²³⁴-⁹⁾†‡]+|(?<=[,:]\d\d) ?\*+$|^\*+(?![\d*])")
