"""Checks what schemas cannot: that the deployment files agree with each other and stay locked down.

Run by check.sh from the repository's root, with the path of the rendered manifests.
"""

import re
import sys
from pathlib import Path

import yaml

SERVICES = ("ingestion", "projector", "billing", "gateway")
DRAIN_SECONDS = 60
PARTITIONS = 16
KINDS = ("ConfigMap", "Deployment", "Service", "HorizontalPodAutoscaler", "PodDisruptionBudget")

problems = []


def require(condition, problem):
    if not condition:
        problems.append(problem)


def load(path):
    return yaml.safe_load(Path(path).read_text())


def check_image():
    dockerfile = Path("deploy/Dockerfile").read_text()
    allowed = re.findall(r"^!(.+)", Path(".dockerignore").read_text(), re.M)
    for sources in re.findall(r"^COPY (?!--from)(.+) \S+$", dockerfile, re.M):
        for source in sources.split():
            require(Path(source).exists() and source in allowed, f"image: {source} is not in the build context")
    last_stage = dockerfile.split("\nFROM ")[-1]
    require(re.search(r"^USER [1-9]", last_stage, re.M), "image: needs a numeric user other than root")


def check_compose():
    services = load("docker-compose.yml")["services"]
    for name, service in services.items():
        require("healthcheck" in service, f"compose {name}: has no health check")
        require(set(service.get("depends_on", ())) <= set(services), f"compose {name}: unknown dependency")
        for port in service.get("ports", ()):
            require(name == "gateway" and str(port).startswith("127.0.0.1:"), f"compose {name}: publishes {port}")
        for variable, value in service["environment"].items():
            if re.search("PASSWORD|KEY|DATABASE_URL", variable):
                require(re.search(r"\$\{\w+:\?", str(value)), f"compose {name}: {variable} must have no default")
    for name in SERVICES:
        require(services[name]["command"] == ["serve", "--service", name], f"compose {name}: wrong command")
        require("container_name" not in services[name], f"compose {name}: container_name prevents --scale")


def check_kubernetes(path):
    objects = {(o["kind"], o["metadata"]["name"]): o for o in yaml.safe_load_all(Path(path).read_text())}
    # The schema validator only warns of a kind or version that it does not know.
    for (kind, name), item in objects.items():
        known = kind in KINDS and item["apiVersion"] in ("v1", "apps/v1", "autoscaling/v2", "policy/v1")
        require(known, f"{name}: unexpected {item['apiVersion']} {kind}")

    for service in SERVICES:
        name = f"runrate-{service}"
        deployment = objects["Deployment", name]["spec"]
        pod = deployment["template"]["spec"]
        (container,) = pod["containers"]
        require(container["args"] == ["serve", "--service", service], f"{name}: wrong arguments")

        selectors = [deployment["selector"]["matchLabels"]]
        selectors.append(objects["PodDisruptionBudget", name]["spec"]["selector"]["matchLabels"])
        ports = [container[f"{probe}Probe"]["httpGet"]["port"] for probe in ("startup", "liveness", "readiness")]
        if service != "projector":
            selectors.append(objects["Service", name]["spec"]["selector"])
            ports += [port["targetPort"] for port in objects["Service", name]["spec"]["ports"]]
        labels = deployment["template"]["metadata"]["labels"]
        require(all(selector == labels for selector in selectors), f"{name}: a selector misses its pods")
        require(set(ports) <= {port["name"] for port in container["ports"]}, f"{name}: unknown port")
        for source in container["envFrom"]:
            if "configMapRef" in source:
                require(("ConfigMap", source["configMapRef"]["name"]) in objects, f"{name}: unknown ConfigMap")

        autoscaler = objects["HorizontalPodAutoscaler", name]["spec"]
        require(autoscaler["scaleTargetRef"]["name"] == name, f"{name}: the autoscaler misses its Deployment")
        require(service != "projector" or autoscaler["maxReplicas"] <= PARTITIONS, f"{name}: idle copies")

        pause = container["lifecycle"]["preStop"]["sleep"]["seconds"]
        require(pod["terminationGracePeriodSeconds"] > pause + DRAIN_SECONDS, f"{name}: no time to drain")

        security = pod["securityContext"] | container["securityContext"]
        restricted = {
            "runAsNonRoot": True,
            "allowPrivilegeEscalation": False,
            "readOnlyRootFilesystem": True,
            "capabilities": {"drop": ["ALL"]},
            "seccompProfile": {"type": "RuntimeDefault"},
        }
        for field, value in restricted.items():
            require(security.get(field) == value, f"{name}: {field} must be {value}")


def check_alerts():
    groups = load("deploy/prometheus/alerts.yml")["groups"]
    cases = [case for test in load("deploy/prometheus/alerts.test.yml")["tests"] for case in test["alert_rule_test"]]
    tested = {(case["alertname"], bool(case["exp_alerts"])) for case in cases}
    for alert in (rule["alert"] for group in groups for rule in group["rules"]):
        require({(alert, True), (alert, False)} <= tested, f"{alert}: needs a firing and a quiet test")


check_image()
check_compose()
check_kubernetes(sys.argv[1])
check_alerts()
sys.exit("\n".join(problems) or None)
