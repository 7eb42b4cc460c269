"""Whether a program written against one OpenAPI schema keeps working against another."""


def breaks(old, new):
    def resolved(schema, root):
        while "$ref" in schema or "allOf" in schema:
            inner = (
                schema["allOf"][0]
                if "allOf" in schema
                else root["components"]["schemas"][schema["$ref"].split("/")[-1]]
            )
            schema = {key: value for key, value in schema.items() if key not in ("$ref", "allOf")} | inner
        return schema

    def compare(was, now, where, *, sent):
        was, now = resolved(was, old), resolved(now, new)
        if was.get("type") != now.get("type"):
            yield f"{where}: its type changed"
        # What is sent may only be accepted more widely; what comes back may only be promised more firmly.
        narrow, wide = (was, now) if sent else (now, was)
        if narrow.get("nullable") and not wide.get("nullable"):
            yield f"{where}: whether it may be null changed"
        for name in set(wide.get("required", ())) - set(narrow.get("required", ())):
            yield f"{where}.{name}: whether it is required changed"
        if "enum" in now and set(was.get("enum", ["any"])) - set(now["enum"]):
            yield f"{where}: a value is gone"
        for name, part in was.get("properties", {}).items():
            if name in now.get("properties", {}):
                yield from compare(part, now["properties"][name], f"{where}.{name}", sent=sent)
            else:
                yield f"{where}.{name}: gone"
        for key in {"items", "additionalProperties"} & was.keys():
            yield from compare(was[key], now.get(key, {}), f"{where}[]", sent=sent)

    def parts(operation):
        parameters = operation.get("parameters", [])
        required = [p["name"] for p in parameters if p.get("required")]
        found = {
            ("parameters", True): {
                "properties": {p["name"]: p["schema"] for p in parameters},
                "required": required,
            }
        }
        for name, body in [("request", operation.get("requestBody", {})), *operation["responses"].items()]:
            found |= {
                (f"{name} {kind}", name == "request"): c["schema"]
                for kind, c in body.get("content", {}).items()
            }
        return found

    problems = []
    for path, operations in old["paths"].items():
        for method, operation in operations.items():
            now = parts(new["paths"].get(path, {}).get(method, {"responses": {}}))
            for (name, sent), was in parts(operation).items():
                where = f"{method} {path} {name}"
                problems += (
                    compare(was, now[name, sent], where, sent=sent)
                    if (name, sent) in now
                    else [f"{where}: gone"]
                )
    return problems
