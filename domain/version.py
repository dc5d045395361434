"""The version of tefter. A close records it, since another version may book otherwise."""

VERSION = "1.1.0"
