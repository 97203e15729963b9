#!/usr/bin/env python3
"""Stands in for sbatch, squeue and scontrol, by the name under which it is started. The variable TROUBLE says
what goes wrong. Each call of squeue runs two waiting tasks, and notes them in ran.txt."""
import json
import os
import subprocess
import sys
from pathlib import Path

STATE = Path("slurm.json")
state = json.loads(STATE.read_text()) if STATE.exists() else {"tasks": [], "sbatch": 0, "squeue": 0, "scontrol": 0}
command, arguments, trouble = Path(sys.argv[0]).name, sys.argv[1:], os.environ.get("TROUBLE", "")
options = dict(argument.split("=", 1) for argument in arguments if "=" in argument)
state[command] += 1


def end(status=0, text=""):
    STATE.write_text(json.dumps(state))
    print(text, end="")
    sys.exit(status)


def sbatch():
    count = int(options["--array"].split("%")[0].split("-")[1]) + 1
    waiting = [task for task in state["tasks"] if task["state"] == "PENDING"]
    if trouble == "refusal":
        end(1, "sbatch: warning: mind the quota\nsbatch: error: Invalid account\n")
    if trouble == "no room" or (trouble == "submit limit" and len(waiting) + count > 3):
        end(1, "sbatch: error: QOSMaxSubmitJobPerUserLimit\nsbatch: error: Job violates accounting/QOS policy\n")
    if trouble == "no reason" and state["sbatch"] == 1:
        end(1, "sbatch: error: Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)")
    if trouble == "outage" and state["sbatch"] == 1:
        end(1, "sbatch: error: Unable to contact slurm controller (connect failure)\n")
    state["tasks"] += [{"script": arguments[-1], "index": index, "state": "PENDING", "folder": options["--chdir"],
                        "cluster": "far" if trouble == "other cluster" else None} for index in range(count)]
    if trouble == "lost answer":
        end(1, "sbatch: error: Batch job submission failed: Socket timed out on send/recv operation\n")
    end(0, "7;far\n" if trouble == "other cluster" else "7\n")


def run(task):
    task["state"] = "TIMEOUT" if trouble == "time limit" else "COMPLETED"
    if trouble == "time limit":
        return
    subprocess.run(["sh", task["script"]], cwd=task["folder"],
                   env={**os.environ, "SLURM_ARRAY_TASK_ID": str(task["index"])})
    with open("ran.txt", "a") as log:
        print(task["script"], task["index"], file=log)


def squeue():
    if trouble == "outage" and state["squeue"] in (3, 4):
        end(1, "slurm_load_jobs error: Unable to contact slurm controller (connect failure)\n")
    for late in Path().glob("o/runs/*/result.late"):
        late.rename(late.with_suffix(".json"))
    seen = set(Path().glob("o/runs/*/result.json"))
    tasks = [task for task in state["tasks"] if task["cluster"] == options.get("--clusters")]
    for task in [task for task in tasks if task["state"] == "PENDING"][:2]:
        run(task)
    for result in set(Path().glob("o/runs/*/result.json")) - seen if trouble == "late results" else ():
        result.rename(result.with_suffix(".late"))
    end(0, "".join(f"{task['index']} {task['state']} {task['script']}\n" for task in tasks))


{"sbatch": sbatch, "squeue": squeue, "scontrol": lambda: end(0, "MaxArraySize = 1001\n")}[command]()
