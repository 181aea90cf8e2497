using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.State;

/// <summary>Finds out whether a constructor changes anything but the object that it makes: a static, or what it is given.</summary>
internal sealed class SideEffects(ClassCode code, CodeIndex index)
{
    /// <summary>These may fill a cache of their own, which changes no answer.</summary>
    private static readonly string[] Questions = [nameof(GetHashCode), nameof(Equals), nameof(ToString)];

    private static readonly string[] Copying = ["Clone", "ToArray", "ToDictionary", "ToHashSet", "ToList"];

    private static readonly string[] Outward =
    [
        "System.Console", "System.Diagnostics.Process", "System.IO.Directory", "System.IO.File", "System.IO.FileStream",
        "System.Net.Http.HttpClient", "System.Net.Sockets.Socket", "System.Threading.Thread", "System.Threading.Timer",
    ];

    private readonly HashSet<(Routine, bool)> _seen = [];

    public bool AreIn(Routine constructor) => Changes(constructor, isThisShared: false);

    private static bool IsChanging(MemberName method) => CollectionMethods.Changing.Contains(method.Name)
        || method.Name.Split('_')[0] is "set" or "add" or "Append" or "AppendLine" or "TryWrite";

    private bool Changes(Routine routine, bool isThisShared)
    {
        if (!_seen.Add((routine, isThisShared)))
            return false;

        bool IsShared(Value? value) => value is not null && MayBeShared(value, isThisShared, []);

        // The method of a delegate runs only when that is called.
        var calls = routine.Body.Calls.Except(routine.Body.Calls.Where(MakesDelegate).SelectMany(call => call.Inputs.Skip(1)));
        return routine.Body.Stores.Exists(store => IsShared(store.Receiver) || (store.Receiver is null && Lasts(store, routine)))
            || routine.Body.ChangedArrays.Exists(IsShared)
            || calls.Any(call => ActsOutside(call) || IsShared(ChangedBy(call)) || IsInStatic(call)
                || Callees(call).Any(run => Changes(run, IsShared(call.Receiver))));
    }

    private static bool ActsOutside(Value call) =>
        Outward.Contains(call.Member!.Type) && !call.Member.Name.StartsWith("get_", StringComparison.Ordinal);

    private bool MakesDelegate(Value call) =>
        call.Member is { IsConstructor: true, Parameters: 2 } maker && index.Find(maker.Type) is { TypeKind: TypeKind.Delegate };

    // Another class may fill a static of its own on first use. A counter goes on from what it held.
    private bool Lasts(Store store, Routine routine) =>
        code.Routines.Contains(routine) || store.Value.Inputs.Exists(input => code.MayBe(input, store.Field));

    // A static table that is filled by key is a cache, unless it keeps the object itself.
    private bool IsInStatic(Value call) => ChangedBy(call) is { Kind: ValueKind.Load, Receiver: null }
        && (call.Inputs.Count < 2 || call.Inputs.Contains(Value.This));

    /// <summary>The object that a method of the framework changes. A string and an immutable collection only make another.</summary>
    private Value? ChangedBy(Value call) => call.Member switch
    {
        null => null,
        var method when !index.IsFramework(method) || !IsChanging(method) || method.IsIn("System.Collections.Immutable") => null,
        { Type: "System.Array" or "System.MemoryExtensions" } => call.Receiver ?? call.Inputs.FirstOrDefault(),
        { Type: "System.String" } => null,
        var method => index.Find(method.Type) is { IsReferenceType: true } ? call.Receiver : null,
    };

    private IEnumerable<Routine> Callees(Value call)
    {
        var method = call.Member!;
        var isQuestion = Questions.Contains(method.Name) || method.Name.StartsWith("get_", StringComparison.Ordinal);
        return isQuestion && call.Receiver != Value.This ? [] : code.Own(call).Concat(index.Named(method));
    }

    /// <summary>Whether others may hold the object too: it was passed in, or was taken from one that was.</summary>
    private bool MayBeShared(Value value, bool isThisShared, HashSet<Value> seen) => seen.Add(value) && value.Kind switch
    {
        ValueKind.Argument => true,
        ValueKind.This => isThisShared,
        _ => TakenFrom(value).Any(source => MayBeShared(source, isThisShared, seen)),
    };

    private IEnumerable<Value> TakenFrom(Value value) => value switch
    {
        { Member: { } maker } when maker.IsConstructor || (index.IsFramework(maker) && Copying.Contains(maker.Name)) => [],
        { Kind: ValueKind.Load, Receiver.Kind: ValueKind.This } =>
            code.StoresTo(value.Member!).Select(found => found.Store.Value).Append(Value.This),
        { Kind: ValueKind.Call, Receiver.Kind: ValueKind.This } => code.Own(value).Select(own => own.Body.Result).Append(Value.This),
        _ => value.Operands,
    };
}
