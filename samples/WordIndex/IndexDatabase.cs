using Microsoft.Data.Sqlite;

namespace WordIndex;

/// <summary>The index: how often each word is in each file.</summary>
internal static class IndexDatabase
{
    public static SqliteConnection Open(string path)
    {
        var connection = new SqliteConnection(new SqliteConnectionStringBuilder { DataSource = path, Pooling = false }.ToString());
        connection.Open();
        using var setUp = new SqliteCommand("PRAGMA busy_timeout = 60000; PRAGMA synchronous = NORMAL", connection);
        setUp.ExecuteNonQuery();
        return connection;
    }

    public static void Create(string path)
    {
        using var connection = Open(path);
        using var create = new SqliteCommand(
            """
            PRAGMA journal_mode = WAL;
            CREATE TABLE files (path TEXT PRIMARY KEY, problem TEXT);
            CREATE TABLE words (path TEXT, word TEXT, count INTEGER, PRIMARY KEY (path, word)) WITHOUT ROWID;
            """,
            connection);
        create.ExecuteNonQuery();
    }

    /// <summary>Replaces all that is known of a file in one transaction, so a retried partition counts nothing twice.</summary>
    public static void Save(SqliteConnection connection, string path, Dictionary<string, long> counts, string? problem)
    {
        using var transaction = connection.BeginTransaction();
        using var command = connection.CreateCommand();
        command.CommandText = "REPLACE INTO files VALUES ($path, $problem); DELETE FROM words WHERE path = $path";
        command.Parameters.AddWithValue("$path", path);
        command.Parameters.AddWithValue("$problem", problem ?? (object)DBNull.Value);
        command.ExecuteNonQuery();

        command.CommandText = "INSERT INTO words VALUES ($path, $word, $count)";
        var (word, count) = (command.Parameters.Add("$word", SqliteType.Text), command.Parameters.Add("$count", SqliteType.Integer));
        foreach (var pair in counts)
        {
            (word.Value, count.Value) = (pair.Key, pair.Value);
            command.ExecuteNonQuery();
        }

        transaction.Commit();
    }

    public static IEnumerable<(string Path, string Problem)> ReadProblems(string path)
    {
        using var connection = Open(path);
        using var select = new SqliteCommand("SELECT path, problem FROM files WHERE problem IS NOT NULL ORDER BY path", connection);
        using var rows = select.ExecuteReader();
        while (rows.Read())
            yield return (rows.GetString(0), rows.GetString(1));
    }
}
