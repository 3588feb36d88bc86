"""Using the planner's pages through a client without a browser."""

import re
from pathlib import Path

from python_calamine import CalamineWorkbook

from pages import text_of
from support import wait_until

SEATED = {
    "Head": "1.10",
    "Clerk 10": "007",
    "Clerk 2": "007",
    "Bursar": "007",
    "Lecturer": "02.03.015B",
    "Visitor": "008",
}
"""A plan for `TABLES`. 6 m² are spare, 2 are lacking and one person moves, which makes 14."""


class Editor:
    """One tab on a draft, which names people and rooms as its user would."""

    def __init__(self, client, opened):
        assert opened.status_code == 200, opened.text
        self.client, self.path = client, opened.url.path
        wait_until(lambda: client.get(f"{self.path}/progress").status_code == 204)
        page = self.reload().text
        self.people = {name: n for n, name in re.findall(r'data-person="(\d+)">([^<\n]+)', page)}
        self.rooms = {
            name: n for n, name in re.findall(r'data-room="(\d+)">\s*<header><h3>([^<]+)', page)
        }

    def reload(self):
        return self.seen(self.client.get(self.path))

    def seen(self, response):
        if found := re.search(r'data-version="(\d+)"', response.text):
            self.version = int(found[1])
        return response

    def act(self, action, **fields):
        data = {"version": self.version, **fields}
        return self.seen(self.client.post(f"{self.path}/{action}", data=data))

    def move(self, name, room):
        return self.act("move", person=self.people[name], room=self.rooms[room])

    def pin(self, name, pinned=True):
        return self.act("pin", person=self.people[name], pinned=pinned)

    def solve(self):
        assert "data-solving" in self.act("solve").text
        wait_until(lambda: "data-solving" not in self.reload().text)
        return text_of(self.reload())

    def seating(self):
        cards = re.findall(r"<h3>([^<]+)</h3>(.*?)</div>", self.reload().text, re.DOTALL)
        names = r'data-person="\d+">([^<\n]+)'
        return {name: room for room, card in cards for name in re.findall(names, card)}

    def workbook(self):
        response = self.act("download", suffix="xlsx")
        assert response.status_code == 200, response.text
        Path("plan.xlsx").write_bytes(response.content)
        rows = CalamineWorkbook.from_path("plan.xlsx").get_sheet_by_name("Summary").to_python()
        return " ".join(str(row[0]) for row in rows)


def uploaded(client, *paths):
    files = [("files", (path.name, path.read_bytes())) for path in paths]
    return client.post("/plan", files=files)


def opened(client, run=1, **more):
    return Editor(client, client.post("/plan/from-run", data={"run": run, **more}))
