from documents_api.reference_routes import OPENAPI_FILE
from scripts.openapi.document import render, routers

for router in routers():
    router.index.file.write_text(router.index.render(), encoding="utf-8")
OPENAPI_FILE.write_text(render(), encoding="utf-8")
