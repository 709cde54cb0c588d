"""The error that a faulty plug-in raises."""


class PluginError(Exception):
    """A plug-in returned something false or malformed. The message names both."""
