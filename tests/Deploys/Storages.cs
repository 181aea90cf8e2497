using Hangfire;
using Hangfire.PostgreSql;
using Hangfire.PostgreSql.Factories;
using Hangfire.Storage.SQLite;

namespace Shop;

internal static class Storages
{
    public static TimeSpan Poll => TimeSpan.FromMilliseconds(100);

    /// <summary>Opens a PostgreSQL connection string or a SQLite file. A fetched job is free again after its lease.</summary>
    public static JobStorage Open(string address, TimeSpan lease)
    {
        if (!address.StartsWith("Host=", StringComparison.Ordinal))
            return new SQLiteStorage(address, new SQLiteStorageOptions { QueuePollInterval = Poll, InvisibilityTimeout = lease });

        var options = new PostgreSqlStorageOptions { QueuePollInterval = Poll, InvisibilityTimeout = lease };
        return new PostgreSqlStorage(new NpgsqlConnectionFactory(address, options), options);
    }
}
