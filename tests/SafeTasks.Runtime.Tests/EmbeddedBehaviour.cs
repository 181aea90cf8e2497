using Microsoft.Extensions.DependencyInjection;
using SafeTasks.Behaviour;

namespace SafeTasks.Runtime.Tests;

public sealed class LocalBehaviour() : EmbeddedBehaviour(strict: false);

public sealed class StrictBehaviour() : EmbeddedBehaviour(strict: true);

public abstract class EmbeddedBehaviour(bool strict) : EngineBehaviour
{
    protected override Probe Probe { get; } = new();

    protected override bool SendsRowsAsBytes => strict;

    protected override SafeTaskEngine CreateEngine(Action<SafeTaskEngineOptions> configure)
    {
        var services = Probe.AddTo(new ServiceCollection()).BuildServiceProvider(validateScopes: true);
        var options = new LocalEngineOptions { Strict = strict, Parallelism = 2, Services = services };
        configure(options);
        return new LocalEngine(options);
    }
}
