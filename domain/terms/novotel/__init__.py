"""novotel: postpaid tariffs with a spending limit."""
