"""The methods, as the API and the command line describe them."""

from pydantic import BaseModel, Field

from tandem.methods import METHODS, Method
from tandem.model import Feature
from tandem.model.parameters import DEFAULTS, Parameters


class MethodParameter(BaseModel):
    """A field of `options.parameters`."""

    name: str = Field(description="Its name.")
    description: str = Field(description="What it sets.")
    default: int | float | str | None = Field(description="Its value if omitted; null if that depends on the instance.")


class MethodInfo(BaseModel):
    """One value of `options.method`."""

    name: str = Field(description="Its name.")
    description: str = Field(description="What it does.")
    features: list[str] = Field(description="What it honours. An instance that asks for anything else is refused.")
    parameters: list[MethodParameter] = Field(description="The settings that it takes.")


class MethodList(BaseModel):
    """Every method."""

    items: list[MethodInfo] = Field(description="The default comes first.")


def describe_method(method: Method) -> MethodInfo:
    """A method with its features and parameters."""
    parameters = [
        MethodParameter(name=name, description=field.description or "", default=DEFAULTS.get(name))
        for name, field in Parameters.model_fields.items()
        if name in method.parameters
    ]
    features = [feature.value for feature in Feature if feature in method.features]
    return MethodInfo(name=method.name, description=method.description, features=features, parameters=parameters)


def describe_methods() -> MethodList:
    """All the methods."""
    return MethodList(items=[describe_method(method) for method in METHODS.values()])
