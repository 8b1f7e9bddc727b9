"""The machinery under the routes: access, bodies, errors and the application itself."""
