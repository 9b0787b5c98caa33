"""The Document Command API. A command is a model with an `apply` method, listed in `request.AnyCommand`."""
