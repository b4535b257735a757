"""Trades, their invoices, and one answer for many claims."""


def take(step):
    invoice = step("POST /invoices", files={"file": ("invoice.txt", b"invented")})["items"][0]["id"]
    trades = step("GET /trades")["trades"]
    names = [{"supplier": it["supplier"], "trade_id": it["trade_id"]} for it in trades[:1]]
    step("PUT /invoices/{id}/trades", {"trades": names}, id=invoice)
    step("GET /invoices")
    fields = {"claim": "case:1", "question": "Invented?", "answer": "Invented."}
    step("POST /bulk/answers", files={name: (None, text) for name, text in fields.items()})
