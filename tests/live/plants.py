def small_plant(id="leeds", **settings):
    return {
        "plant": id,
        "settings": {"start": "2027-01-04", "periods": 4, **settings},
        "items": [{"id": "pump", "holding_cost": 1}, {"id": "motor", "holding_cost": 0.5}],
        "bom": [{"parent": "pump", "component": "motor", "quantity": 1}],
        "resources": [{"id": "line", "hours": 8, "overtime_cost": 50}],
        "routing": [{"item": "pump", "resource": "line", "unit_time": 1, "setup_cost": 100}],
        "demand": [order("first", 50, "2027-01-04")],
    }


def order(id, quantity, date="2027-01-18", **fields):
    return {"id": id, "item": "pump", "date": date, "quantity": quantity, **fields}


def made(plan, item="pump"):
    return sum(lot["quantity"] for lot in plan["lots"] if lot["item"] == item)
