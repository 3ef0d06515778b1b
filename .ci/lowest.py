"""Print pip requirements for the lowest release series that setup.cfg allows."""

import configparser
import re

EXTRAS = "cirq", "plot", "qiskit", "scipy", "xlsx"

setup = configparser.ConfigParser()
setup.read("setup.cfg")
lists = [setup["options"]["install_requires"]]
lists += [setup["options.extras_require"][extra] for extra in EXTRAS]
for name, version in re.findall(r"([\w.-]+)>=([\d.]+)", "\n".join(lists)):
    print(f"{name}=={version}.*")
