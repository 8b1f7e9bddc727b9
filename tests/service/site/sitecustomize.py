"""Loaded by the processes that the service's tests start: adds methods that misbehave, and skips the compiler."""

import scripted_methods

scripted_methods.install()
