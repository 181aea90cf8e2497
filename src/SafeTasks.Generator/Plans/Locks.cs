using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Plans;

/// <summary>Tells the members that are only there to be locked, by their type or by how they are made and used.</summary>
internal static class Locks
{
    private const string Semaphore = "System.Threading.SemaphoreSlim";

    public static MemberPlan? Plan(StateMember member, INamedTypeSymbol owner, CodeIndex code) => member.Type switch
    {
        { SpecialType: SpecialType.System_Object } => PlanObject(member, code.Of(owner)),
        var type when type.Is("System.Threading.Lock") => Unwritten(member),
        var type when type.Is("System.Threading.ReaderWriterLockSlim") => Written(member, "ReaderWriterLock"),
        var type when type.Is(Semaphore) => PlanSemaphore(member, code.Of(owner)),
        _ => null,
    };

    public static MemberPlan Unwritten(StateMember member) => new(member, Disposition.MadeAnew, "is a lock") { NewValue = $"new()" };

    /// <summary>The formatter checks that the value holds nothing, and says how to make one like it.</summary>
    public static MemberPlan Written(StateMember member, string formatter)
    {
        var edge = new Edge("." + member.Name, member.Type, member, BuiltInPlan.Ready(member.Type, formatter));
        return new(member, Disposition.MadeAnew, "is a lock", edge);
    }

    private static MemberPlan? PlanObject(StateMember member, ClassCode code)
    {
        var stored = code.SourcesOf(member.Field).Where(source => source.Member != member.Field).ToList();
        var isMade = stored.Exists(IsNewObject);
        if (isMade && stored.TrueForAll(IsNewObject) && member is { IsReadOnly: true, Initializer: BaseObjectCreationExpressionSyntax }
            && member is { IsClosedToOthers: true, Owner.IsRecord: false } && !code.ComparisonsOf(member.Field).Any())
        {
            return Unwritten(member);
        }

        // Null looks like a zero here, and a nested class may call a private method, so the formatter checks the value.
        if (isMade && stored.TrueForAll(source => IsNewObject(source) || IsNothingNew(source)) && member.IsClosedToOthers)
            return Written(member, "LockObject");

        var isLocked = code.Steps.Any(call => call is { Member.Type: "System.Threading.Monitor", Inputs: [var locked, ..] }
            && code.MayBe(locked, member.Field));
        return isLocked ? Written(member, "LockObject")
            : isMade ? Doubted(member, "LockObject", "is refused unless it is null or a plain object, as a lock is", "Make it read-only")
            : null;
    }

    // One that starts with no permit signals another thread of this process.
    private static MemberPlan? PlanSemaphore(StateMember member, ClassCode code)
    {
        var permits = code.SourcesOf(member.Field)
            .Where(source => source is { Member: { IsConstructor: true, Type: Semaphore }, Inputs: [_, ..] })
            .SelectMany(creation => code.Sources(creation.Inputs[0]))
            .Select(count => count.Kind == ValueKind.Constant ? count.Number : null).ToList();
        var uses = code.Routines.Select(routine => code.CallsOn(member.Field, routine).Select(call => call.Member!.Name).ToList()).ToList();
        var isNeverLeft = uses.Exists(Waits) && !uses.Exists(Releases);
        if (uses.Exists(calls => Waits(calls) && Releases(calls)) || (permits is [1, ..] && !isNeverLeft))
            return Written(member, "Semaphore");
        return permits.Contains(0)
            ? null
            : Doubted(member, "Semaphore", "arrives as a new semaphore with at least one permit", "Keep its count in a number");

        static bool Waits(List<string> calls) => calls.Contains("Wait") || calls.Contains("WaitAsync");
        static bool Releases(List<string> calls) => calls.Contains("Release");
    }

    private static bool IsNothingNew(Value value) => value is { Kind: ValueKind.Constant, Number: 0 } or { Owner.IsPrivate: true };

    private static bool IsNewObject(Value value) => value.Member is { IsConstructor: true, Type: "System.Object" };

    private static MemberPlan Doubted(StateMember member, string formatter, string problem, string edit)
    {
        var advice = member.IsInSource ? $"{edit}, or mark it {member.IgnoreMark}." : "If it is a lock, suppress this warning.";
        return Written(member, formatter) with { Fault = Fault.Doubt(problem, advice, member) };
    }
}
