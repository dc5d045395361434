"""What a complaint is about, and what an answer to it upholds and rejects."""
