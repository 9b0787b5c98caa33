from copydesk.domain.media.renditions import RenditionQuery, rendition_of
from copydesk.http.assets import ASSET_RESPONSES, asset_reply
from copydesk.http.requests import Request
from copydesk.http.responses import Reply
from copydesk.http.routes import Routes
from copydesk.http.schemas import response
from copydesk.services.media import serving
from documents_api.errors import ERRORS

routes = Routes("/media", "Media")

_REFUSALS = {
    400: response("`w` or `format` is not valid.", ERRORS.schema),
    403: response("The asset is revoked or invalid.", ERRORS.schema),
}


@routes.add("GET", "/<assetKey+>", responses=ASSET_RESPONSES | _REFUSALS)
def get_asset(request: Request, query: RenditionQuery) -> Reply:
    """Get an asset at its public address. An image can be scaled and converted."""
    servable = serving.find(request.params["assetKey"])
    reply = asset_reply(request, servable, rendition_of(servable.asset, query), is_public=True)
    # It needs no token, so any page may read it, as one that draws it on a canvas has to.
    reply.headers["Access-Control-Allow-Origin"] = "*"
    return reply
