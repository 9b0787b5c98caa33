from copydesk_cli import reports


def test_failures_are_grouped_by_reason(capsys):
    reasons = ['Component "h1" is unknown', *(f'content.{n}: "0{n}/04/2020" is ambiguous' for n in range(60))]
    reasons += ['Component "heading-7" is unknown', 'Component "heading-8" is unknown']
    failures = [{"line": line, "reason": reason} for line, reason in enumerate(reasons, start=1)]
    reports.show_failures(failures, ["line", "reason"])
    rows = [row.split()[:2] for row in capsys.readouterr().out.splitlines() if '"' in row]
    assert rows == [["60", "2"], ["1", "1"], ["1", "62"], ["1", "63"]]
