"""Further searches on a Dask cluster. It needs the `dask` extra."""

from distributed import Client, LocalCluster
from hybrid.models import party

if __name__ == "__main__":
    cluster = LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with cluster, Client(cluster) as client:
        plan = party.solve(periods=9, executor=client.get_executor(pure=False), workers=2)
    print(f"{len(plan.timetable.hosts)} hosts, {plan.status}")
