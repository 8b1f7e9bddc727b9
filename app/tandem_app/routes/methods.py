"""The methods that a job can ask for."""

from fastapi import APIRouter

from tandem_app.method_list import MethodList, describe_methods

router = APIRouter(prefix="/methods", tags=["jobs"])


@router.get("")
async def list_methods() -> MethodList:
    """List the values of `options.method`, each with the features that it honours and the parameters that it takes."""
    return describe_methods()
