from domain.version import VERSION

__version__ = VERSION
