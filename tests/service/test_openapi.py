"""Schemathesis makes requests from the OpenAPI document, valid and not."""

import pytest
import schemathesis
from hypothesis import settings
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from geocov.service import Limits
from tests.service.running import serving

CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]


@pytest.fixture(scope="module")
def service(galileo):
    with serving(galileo[:3], limits=Limits(work_s=2)) as client:
        yield client


@pytest.fixture(scope="module")
def document(service):
    return schemathesis.openapi.from_url(f"{service.base_url}/openapi.json")


schema = schemathesis.pytest.from_fixture("document")


@schema.parametrize()
@settings(max_examples=25)
def test_no_request_gets_a_server_error(case):
    case.call_and_validate(checks=CHECKS)


def test_the_document_is_valid_and_its_examples_work(service, document):
    document.validate()
    for path, methods in document.raw_schema["paths"].items():
        if "post" in methods:
            body = methods["post"]["requestBody"]["content"]["application/json"]["schema"]
            names = [*body.get("required", []), "half_angle_deg", *{"grid_km"} & body["properties"].keys()]
            request = {name: body["properties"][name]["examples"][0] for name in names}
            assert service.post(path, json=request).status_code == 200
