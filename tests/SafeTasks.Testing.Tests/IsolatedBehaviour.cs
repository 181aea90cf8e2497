using Microsoft.Extensions.DependencyInjection;
using SafeTasks.Behaviour;

namespace SafeTasks.Isolation.Tests;

/// <summary>The engines of all these tests share their workers, as those of a cluster do, which saves starting hundreds.</summary>
public sealed class IsolatedBehaviour(IsolatedBehaviour.SharedWorkers shared)
    : EngineBehaviour, IClassFixture<IsolatedBehaviour.SharedWorkers>
{
    protected override Probe Probe => shared.Probe;

    // The pool may grow on a slow machine.
    protected override int Workers => shared.Started;

    protected override bool SendsRowsAsBytes => true;

    protected override bool EndsStuckTasks => true;

    protected override SafeTaskEngine CreateEngine(Action<SafeTaskEngineOptions> configure)
    {
        var options = new IsolatedEngineOptions();
        configure(options);
        return new IsolatedEngine(options, shared.Pool);
    }

    public sealed class SharedWorkers : IAsyncLifetime, IDisposable
    {
        private readonly TempFolder _folder = new();

        public WorkersProbe Probe => field ??= new(_folder["probe"]);

        public int Started { get; private set; }

        internal WorkerPool Pool { get; private set; }

        public Task InitializeAsync()
        {
            var options = Probe.NewOptions();
            options.ConfigureServices = AnnounceAndAddServices;
            options.Output = line => Started += line == "started" ? 1 : 0;
            Pool = new WorkerPool(options);
            return Task.CompletedTask;
        }

        public async Task DisposeAsync() => await Pool.DisposeAsync();

        public void Dispose() => _folder.Dispose();

        private static void AnnounceAndAddServices(IServiceCollection services)
        {
            Console.WriteLine("started");
            WorkersProbe.AddServices(services);
        }
    }
}
