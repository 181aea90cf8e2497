using System.Reflection;
using Microsoft.Extensions.DependencyInjection;
using SafeTasks.Behaviour;

namespace SafeTasks.Cluster.Tests;

/// <summary>What a driver does when its calls to Orleans are slow, refused or not understood.</summary>
public sealed class CallTests : InProcessCluster
{
    [Fact]
    public async Task Jobs_do_not_wait_for_the_membership_store()
    {
        var silo = await StartSiloAsync("only", silo => silo.AddSafeTasksWorker(Trouble.Catalog).ConfigureServices(StallingStore.AddTo));
        await using var engine = await ConnectAsync();
        var store = (StallingStore)silo.Services.GetRequiredService<IMembershipTable>();

        store.Open = new TaskCompletionSource();
        try
        {
            Assert.Equal("only", await engine.RunAsync(new Trouble.WhereClosure()).WaitAsync(Limit));
        }
        finally
        {
            store.Open.SetResult();
        }
    }

    [Fact]
    public async Task A_call_that_can_never_get_through_fails_its_job_at_once_with_the_cause()
    {
        await StartSiloAsync("only", silo => silo.AddSafeTasksWorker(Trouble.Catalog).AddIncomingGrainCallFilter(call =>
            RequestContext.Get("user") is "guest" ? throw new UnauthorizedAccessException("Guests may not run tasks.") : call.Invoke()));
        await using var engine = await ConnectAsync();

        RequestContext.Set("user", new Tagged([]));
        var unserializable = await Assert.ThrowsAsync<SafeTaskFailedException>(() => engine.RunAsync(new Trouble.WhereClosure()));
        RequestContext.Set("user", "guest");
        var forbidden = await Assert.ThrowsAsync<SafeTaskFailedException>(() => engine.RunAsync(new Trouble.WhereClosure()));
        RequestContext.Set("user", "staff");

        Assert.Equal((1, 1), (unserializable.Attempts, forbidden.Attempts));
        Assert.Matches("Behaviour.Tagged.*RequestContext.*user", unserializable.Message);
        Assert.Equal(typeof(UnauthorizedAccessException).FullName, forbidden.ExceptionType);
        Assert.Equal("only", await engine.RunAsync(new Trouble.WhereClosure()));
    }

    [Fact]
    public async Task A_silo_of_another_release_says_so()
    {
        // Such a silo knows only the one call that never changes, and does not find its own protocol in it.
        await StartSiloAsync("other", silo => silo.AddSafeTasksWorker(Trouble.Catalog).AddIncomingGrainCallFilter(call =>
        {
            RequestContext.Remove("safetasks.protocol");
            return call.InterfaceMethod.DeclaringType.Name == "IWorkerGrain" ? throw new TypeLoadException() : call.Invoke();
        }));
        await using var engine = await ConnectAsync();

        var error = await Assert.ThrowsAsync<SafeTaskNoWorkerException>(() => engine.RunAsync(new Trouble.WhereClosure()));

        Assert.StartsWith("No worker can run", error.Message);
        Assert.Matches(@"runs SafeTasks \d+\.\d+.*These releases do not mix", error.Message);
    }

    /// <summary>The silo's membership store, whose reads can be held up.</summary>
    public class StallingStore : DispatchProxy
    {
        private IMembershipTable _inner;

        /// <summary>If set, reads wait for it.</summary>
        public TaskCompletionSource Open { get; set; }

        public static void AddTo(IServiceCollection services)
        {
            var make = services.Last(service => service.ServiceType == typeof(IMembershipTable)).ImplementationFactory;
            services.AddSingleton(provider =>
            {
                var proxy = Create<IMembershipTable, StallingStore>();
                ((StallingStore)proxy)._inner = (IMembershipTable)make(provider);
                return proxy;
            });
        }

        protected override object Invoke(MethodInfo targetMethod, object[] args) =>
            Open is not null && targetMethod.Name.StartsWith("ReadAll", StringComparison.Ordinal)
                ? ReadLaterAsync(targetMethod, args)
                : targetMethod.Invoke(_inner, args);

        private async Task<MembershipTableData> ReadLaterAsync(MethodInfo read, object[] args)
        {
            await Open.Task;
            return await (Task<MembershipTableData>)read.Invoke(_inner, args);
        }
    }
}
