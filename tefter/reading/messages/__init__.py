"""The operator's own messages in a phone's backup, and the facts that they state.

sentences.py        a message's text to clauses of plain words, amounts and names
wordings.py         the senders and wordings, from the operators' folders and the user's file
statements.py       what one message states
message_facts.py    the facts of a whole backup, and a count of what was not understood
"""
