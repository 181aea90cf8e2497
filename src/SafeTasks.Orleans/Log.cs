using Microsoft.Extensions.Logging;

namespace SafeTasks.Cluster;

internal static partial class Log
{
    [LoggerMessage(201, LogLevel.Warning,
        "Worker {Worker} is in the time zone {WorkerTimeZone}, and this driver is in {DriverTimeZone}. Code that uses local time, " +
        "such as DateTime.Parse of a UTC stamp, gives other answers there. Use UTC in tasks, or give every machine the same time zone.")]
    public static partial void OtherTimeZone(this ILogger logger, string worker, string workerTimeZone, string driverTimeZone);

    [LoggerMessage(202, LogLevel.Warning,
        "Worker {Worker} keeps failing task {TaskId}, last with {ExceptionType}. For now the job uses it only if there is no other.")]
    public static partial void WorkerSetAside(this ILogger logger, string worker, string taskId, string exceptionType);

    [LoggerMessage(203, LogLevel.Warning,
        "Worker {Worker} is shutting down with tasks that have not stopped. Their resources are not disposed.")]
    public static partial void StoppingWithTasks(this ILogger logger, string worker);

    [LoggerMessage(204, LogLevel.Warning,
        "This version of Orleans cannot be asked to refresh its gateways. So that one frozen silo cannot stall jobs, " +
        "set GatewayOptions.GatewayListRefreshPeriod well below the WorkerTimeout.")]
    public static partial void CannotRefreshGateways(this ILogger logger);

    [LoggerMessage(205, LogLevel.Warning, LoadShedding.Advice + " Jobs wait for up to {Seconds} s, and their tasks run on.")]
    public static partial void GatewaysShedLoad(this ILogger logger, double seconds);
}
