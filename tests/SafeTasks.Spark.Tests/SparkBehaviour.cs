using SafeTasks.Behaviour;

namespace SafeTasks.Spark.Tests;

[Collection(nameof(SparkServer))]
public sealed class SparkBehaviour(SparkServer server) : EngineBehaviour
{
    protected override Probe Probe => field ??= server.Probe;

    // A worker that was stopped is replaced.
    protected override int Workers => 4;

    protected override bool SendsRowsAsBytes => true;

    protected override bool EndsStuckTasks => true;

    protected override bool DriverSchedules => false;

    protected override SafeTaskEngine CreateEngine(Action<SafeTaskEngineOptions> configure) => server.CreateEngine(configure);
}
