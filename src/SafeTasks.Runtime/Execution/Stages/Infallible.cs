using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Reflection.Emit;
using SafeTasks.CompilerServices;
using SafeTasks.Serialization.Keys;

namespace SafeTasks.Engine;

/// <summary>
/// Whether the IL of an <see cref="IPlainWorker"/> shows that its task can neither throw nor loop. Such a task is only a little
/// arithmetic, and noting which row it is at, or looking for cancellation, would take as long as it does.
/// </summary>
internal static class Infallible<TWorker>
{
    private const int MostCalls = 4;

    public static readonly bool Holds = Array.Exists(
        typeof(TWorker).OwnMethods(), method => method.Name == nameof(IMapWorker<,>.Run) && CannotThrow(method, MostCalls));

    [UnconditionalSuppressMessage("Trimming", "IL2026", Justification = "Code that cannot be read is taken to throw.")]
    private static bool CannotThrow(MethodBase method, int callsLeft)
    {
        if (callsLeft == 0 || method.GetMethodBody()?.GetILAsByteArray() is not { } il || HasStaticConstructor(method.DeclaringType!))
            return false;

        var code = Instruction.Decode(il).ToList();
        var typeArguments = method.DeclaringType!.GetGenericArguments();
        var methodArguments = method.IsGenericMethod ? method.GetGenericArguments() : null;
        for (var i = 0; i < code.Count; i++)
        {
            var isSafe = !code[i].Code.Name!.Contains(".ovf", StringComparison.Ordinal) && code[i].Name switch
            {
                "nop" or "dup" or "pop" or "ret" or "ldc" or "ldarg" or "ldarga" or "starg" or "ldloc" or "ldloca" or "stloc" => true,
                "add" or "sub" or "mul" or "neg" or "and" or "or" or "xor" or "not" or "shl" or "shr" or "conv" => true,
                "ceq" or "cgt" or "clt" => true,
                "div" or "rem" => FollowsDivisor(code, i),
                "ldfld" or "ldflda" or "stfld" => IsNeverNull(MemberAt(i)),
                "call" or "callvirt" or "newobj" => MemberAt(i) is MethodBase { IsVirtual: false } callee
                    && (callee.IsStatic || IsNeverNull(callee)) && CannotThrow(callee, callsLeft - 1),
                _ => IsBranch(code[i]) && code[i].Operand > code[i].Offset,
            };
            if (!isSafe)
                return false;
        }

        return true;

        MemberInfo MemberAt(int index) => method.Module.ResolveMember(code[index].Operand, typeArguments, methodArguments)!;
    }

    // A static constructor runs at the first call, which may come at any row. Mere initializers wait for a field to be used.
    [UnconditionalSuppressMessage("Trimming", "IL2070", Justification = "One that can run is kept.")]
    private static bool HasStaticConstructor(Type type) =>
        !type.Attributes.HasFlag(TypeAttributes.BeforeFieldInit) && type.TypeInitializer is not null;

    private static bool IsNeverNull(MemberInfo member) =>
        member.DeclaringType is { } owner && (owner.IsValueType || owner.IsAssignableTo(typeof(ITaskClosure)));

    private static bool IsBranch(Instruction instruction) =>
        instruction.Code.OperandType is OperandType.InlineBrTarget or OperandType.ShortInlineBrTarget;

    /// <summary>Whether the only way to an instruction is past a constant that anything can be divided by.</summary>
    private static bool FollowsDivisor(List<Instruction> code, int index)
    {
        var divisor = code[index - (code[index - 1].Code == OpCodes.Conv_I8 ? 2 : 1)];
        return (divisor.Code == OpCodes.Ldc_R8 || (divisor is { Name: "ldc", Operand: > 0 } && divisor.Code != OpCodes.Ldc_I4_M1))
            && !code.Exists(jump => IsBranch(jump) && jump.Operand > divisor.Offset && jump.Operand <= code[index].Offset);
    }
}
