using System.Linq.Expressions;
using Hangfire;
using Hangfire.Common;
using Hangfire.States;

public interface IWork { Task Run(); void Go(); }

public interface IJobs
{
    string Now<T>(Expression<Func<T, Task>> call);
    Task Later<T>(TimeSpan delay, Expression<Func<T, Task>> call);
    void Daily<T>(Expression<Func<T, Task>> call);
    void Enqueue<T>(Expression<Func<T, Task>> call);
    void Both<T>(Expression<Action<T>> first, Expression<Action<T>> check, Expression<Action<T>> second);
}

internal sealed class Jobs(IBackgroundJobClient client, IRecurringJobManager recurring) : IJobs
{
    string IJobs.Now<T>(Expression<Func<T, Task>> call) => Send(Checked(call));

    public async Task Later<T>(TimeSpan delay, Expression<Func<T, Task>> call)
    {
        await Task.Yield();
        await Task.Run(() => client.Schedule(call, delay));
    }

    public void Daily<T>(Expression<Func<T, Task>> call) => recurring.AddOrUpdate("id", call, Cron.Daily);

    public void Enqueue<T>(Expression<Func<T, Task>> call)
    {
        call.Compile()(default!);
        client.Enqueue(() => Console.WriteLine(call.ToString()));
    }

    public void Both<T>(Expression<Action<T>> first, Expression<Action<T>> check, Expression<Action<T>> second) =>
        client.ContinueJobWith(client.Enqueue(first), second);

    private static TValue Checked<TValue>(TValue value) => value ?? throw new ArgumentNullException(nameof(value));

    private string Send<T>(Expression<Func<T, Task>> call) => client.Enqueue(call);
}

public abstract class Dispatcher
{
    public void Post<T>(Expression<Action<T>> call) => Store(call);

    protected abstract void Store<T>(Expression<Action<T>> call);
}

public sealed class HangfireDispatcher(IBackgroundJobClient client) : Dispatcher
{
    protected override void Store<T>(Expression<Action<T>> call)
    {
        var job = Job.FromExpression(call);
        Console.WriteLine(job.Method.Name);
        client.Create(job, new EnqueuedState());
    }
}

public sealed class Builder<T>
{
    private Expression<Action<T>>? _call;

    public Builder<T> Calling(Expression<Action<T>> call)
    {
        _call = call;
        return this;
    }

    public void Start() => BackgroundJob.Enqueue(_call!);
}

public static class Extensions
{
    public static string Twice<T>(this IJobs jobs, Expression<Func<T, Task>> call) => jobs.Now(call) + jobs.Now(call);

    public static Job ToJob<T>(Expression<Action<T>> call) => Job.FromExpression(call);

    public static void Circle<T>(Expression<Action<T>> call) => Circle(call);

    extension(IJobs jobs)
    {
        public string Soon<T>(Expression<Func<T, Task>> call) => jobs.Twice(call);
    }

    public static string Sooner<T>(this IJobs jobs, Expression<Func<T, Task>> call) => jobs.Soon(call);
}

public sealed class Mock<T>
{
    private readonly List<Expression> _expected = [];

    public void Setup(Expression<Action<T>> call) => _expected.Add(call);
}

public interface IUnknown { void Enqueue<T>(Expression<Action<T>> call); }

[SafeTasks.HangfireWrapper]
public interface IDeclared
{
    void Any<T>(Expression<Action<T>> call);

    [SafeTasks.HangfireWrapper(MayRecur = false)]
    void Single<T>(Expression<Action<T>> call);
}
