from copydesk.domain.imports.entries import JobOptions
from copydesk_cli.api import DOCUMENTS
from copydesk_cli.commands.sources import left_out_lines
from copydesk_cli.demo.tour import Tour
from copydesk_cli.local.sources import Sources
from copydesk_cli.reports import summary
from copydesk_cli.sources.conversion import Choices
from copydesk_cli.sources.formats import Source
from copydesk_cli.sources.importing import import_source

TITLE = "Move a WordPress site in"


def run(tour: Tour) -> None:
    site = Sources.installed().template.parent / "examples" / "sources" / "wordpress"
    options = JobOptions.parse({"systemName": "old-site"})

    tour.step("copydesk import export.xml --system old-site --media uploads")
    report = import_source(tour.api, Source(site / "export.xml", "wordpress"), Choices(media=site / "uploads"), options)
    tour.show(f"{summary(report['overview'], 'entry', 'entries')} {report['images']} images are in the media library")
    tour.show(f"Left out: {'; '.join(left_out_lines(report['leftOut']))}")
    tour.expect((report["overview"]["details"]["published"], report["failures"], report["images"]), (3, [], 2))

    tour.step("Ask for the address that a post had on the old site, /?p=11")
    (route,) = tour.api.json("GET", f"{DOCUMENTS}/routing/resolve", params={"path": "/?p=11"})
    tour.show(f"a redirect ({route['resource']['statusCode']}) to {route['path']}")
    tour.expect((route["resource"]["statusCode"], "ferry-is-back" in route["path"]), (301, True))
