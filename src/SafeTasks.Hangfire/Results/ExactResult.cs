using System.Collections;
using System.Globalization;
using System.Security.Cryptography;
using Microsoft.AspNetCore.DataProtection;
using SafeTasks.CompilerServices;
using SafeTasks.Jobs;
using SafeTasks.Serialization;
using SafeTasks.Serialization.Graphs;

namespace SafeTasks.Hangfire;

/// <summary>A task's result in the form that captures have, or the reason why it has none. It is stored beside Hangfire's JSON.</summary>
/// <param name="Task">The id of the task that gave it, whose code can read it.</param>
/// <param name="Layout">The fingerprint of the result's type.</param>
/// <param name="Bytes">Null if the result is, or if it was refused.</param>
/// <param name="Refusal">Why the result would not have arrived unchanged.</param>
internal sealed record ExactResult(string Task, string? Layout = null, byte[]? Bytes = null, string? Refusal = null)
{
    public bool IsNull => Bytes is null && Refusal is null;

    private static IDataProtector? Protector => JobSerializer.Options.Protector?.CreateProtector("SafeTasks.Result");

    public static ExactResult Of(object? result, TaskDefinition task)
    {
        if (result is null)
            return new(task.Id);

        var type = TypeOf(task)!;
        if (type.Refusal is not null || !type.ClrType.IsInstanceOfType(result))
            return new(task.Id, Refusal: type.Refusal ?? "it is a lazy sequence, of which only the items were kept.");

        try
        {
            var bytes = type.Accept(new Writer(result, task.Id));
            return new(task.Id, type.Fingerprint, Protector?.Protect(bytes) ?? bytes);
        }
        catch (SafeTaskSerializationException refusal)
        {
            return new(task.Id, Refusal: refusal.Message);
        }
    }

    /// <summary>What a sequence gave, as a list of the type of item that the task declares. Any other result stays as it is.</summary>
    public static object? Typed(object? result, TaskDefinition task)
    {
        if (result is not YieldedItems items || TypeOf(task)!.ClrType.GenericTypeArguments is not [var item])
            return result;

        var list = (IList)Activator.CreateInstance(typeof(List<>).MakeGenericType(item))!;
        items.ForEach(value => list.Add(value));
        return list;
    }

    /// <summary>Reads the result, or says why this server cannot.</summary>
    public string? TryRead(out object? value)
    {
        value = null;
        if (Bytes is null)
            return Refusal;
        if (KnownTasks.Find(Task) is not { } task)
            return "this server does not have that task.";
        if (TypeOf(task.Definition) is not { } type || type.Fingerprint != Layout)
            return "the type of that task's result has changed since.";

        // As for captures, what is read must not depend on the reader's culture.
        var cultures = (CultureInfo.CurrentCulture, CultureInfo.CurrentUICulture);
        JobReader.UseInvariantCulture();
        try
        {
            value = type.Accept(new Reader(Protector?.Unprotect(Bytes) ?? Bytes, Task));
            return null;
        }
        catch (Exception error) when (error is SafeTaskSerializationException or CryptographicException)
        {
            return error.Message;
        }
        finally
        {
            (CultureInfo.CurrentCulture, CultureInfo.CurrentUICulture) = cultures;
        }
    }

    private static RowType? TypeOf(TaskDefinition task) => ((IRunnableTask)task).GetRowType(RowRole.Output);

    private sealed class Writer(object result, string taskId) : IRowTypeVisitor<byte[]>
    {
        public byte[] Visit<T>(RowType<T> type) =>
            ValueCodec.Write(type.Formatter!, (T)result, taskId, JobSerializer.Options, maxBytes: JobSerializer.Options.MaxClosureBytes);
    }

    private sealed class Reader(byte[] bytes, string taskId) : IRowTypeVisitor<object?>
    {
        // The build that wrote it may have kept the identity of objects that this one copies. No fingerprint shows that.
        public object? Visit<T>(RowType<T> type) =>
            ValueCodec.Read(type.Formatter as GraphFormatter<T> ?? new(type.Formatter!), bytes, "result", taskId, JobSerializer.Options);
    }
}
