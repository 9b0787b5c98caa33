"""Posts that WordPress calls published, while a plugin or a block's setting keeps text in them from the public."""

import re

from copydesk_cli.sources.wordpress.export_file import Item

# End tags. `[/team_member]` and its like only lay out a page.
_SHORTCODE = re.compile(
    r"\[/(?:member|premium|subscriber|access|is_paid|pmpro|mepr|s2if|wcm_|passster|ppwp|groups_|su_members|rcp_"
    r"|(?:[a-z]++[_-]){0,3}(?:private|restrict|protect|paywall|logged|hide|hidden|locker))",
    re.IGNORECASE,
)
# Apart, as a pattern that starts with fixed text is searched for many times as fast.
_BLOCK = re.compile(
    r"<!--\s+wp:(?:premium-content|restrict-content-pro|pmpro|memberpress|[\w-]++/(?:paywall|restrict|protect))"
)
_HIDDEN = re.compile(r'"blockVisibility":(?:false|\{"hideBlock":true)')
# Custom fields that name who may read a post.
_FIELDS = {
    "_jetpack_newsletter_access",
    "_members_access_role",
    "_is_paid",
    "rcp_subscription_level",
    "rcp_access_level",
    "groups-read",
    "_issuem_leaky_paywall_visibility",
    "wp_protect_password_multiple_passwords",
}
_ANYONE = re.compile(r'|0|everybody|none|a:0:\{\}|.*"(?:default|always)".*', re.IGNORECASE)


def restriction_of(item: Item, content: str) -> str | None:
    """What restricts the post, in words. `content` includes its synced patterns."""
    if "[/" in content and _SHORTCODE.search(content):
        return "a shortcode keeps some of it for members"
    if _BLOCK.search(content) or _HIDDEN.search(content):
        return "a block of it is hidden or kept for members"
    if any(key in _FIELDS and not _ANYONE.fullmatch(value.strip()) for key, value in item.custom_fields):
        return "a plugin keeps it for members"
    return None
