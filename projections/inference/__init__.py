"""The prices that the operator's own charges show, where no price list gives them."""
