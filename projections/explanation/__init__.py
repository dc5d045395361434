"""Why a figure is what it is: the facts behind it, the arithmetic, the price and the clause."""
