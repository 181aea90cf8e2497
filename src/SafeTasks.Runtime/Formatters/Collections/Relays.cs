using System.Collections.Concurrent;
using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using SafeTasks.Serialization.Keys;

namespace SafeTasks.Serialization.Collections;

/// <summary>Recognises a handler that does nothing but raise its own object's <c>PropertyChanged</c>, as a view model's does.</summary>
internal static class Relays
{
    private const int MostNestedCalls = 6;

    private static readonly ConditionalWeakTable<Type, ConcurrentDictionary<MethodInfo, bool>> Known = [];

    private static readonly Type[] Harmless =
        [typeof(PropertyChangedEventHandler), typeof(PropertyChangedEventArgs), typeof(ArgumentNullException)];

    /// <summary>The handlers that it passes the news on to. Null if it may do anything else, or if there is no IL to tell by.</summary>
    public static IEnumerable<Delegate?>? ListenersOf(Delegate handler)
    {
        if (!RuntimeFeature.IsDynamicCodeSupported || handler.Target is not { } owner)
            return null;

        var isRelay = Known.GetOrAdd(owner.GetType(), _ => []).GetOrAdd(handler.Method, IsRelay, owner.GetType());
        var events = owner.GetType().AllFields().Where(field => field.FieldType == typeof(PropertyChangedEventHandler));
        return isRelay ? events.Select(field => (Delegate?)field.GetValue(owner)) : null;
    }

    private static bool IsRelay(MethodInfo handler, Type owner)
    {
        try
        {
            return OnlyRaises(handler, owner, MostNestedCalls);
        }
        catch (Exception error) when (error is InvalidOperationException or IOException or TypeLoadException or MissingMemberException)
        {
            // A method that was emitted at run time shows no IL, and a branch that never runs may name what is not there.
            return false;
        }
    }

    // It loads no other object of the user's, so a virtual call is one on the owner.
    [UnconditionalSuppressMessage("Trimming", "IL2026", Justification = "A handler whose code cannot be read is not taken for a relay.")]
    private static bool OnlyRaises(MethodBase? method, Type owner, int callsLeft)
    {
        if (method?.DeclaringType is not { } home || home.IsFramework())
            return Harmless.Contains(method?.DeclaringType);
        if (callsLeft == 0 || method.GetMethodBody()?.GetILAsByteArray() is not { } il)
            return false;

        var typeArguments = home.GetGenericArguments();
        var methodArguments = method.IsGenericMethod ? method.GetGenericArguments() : null;
        return Instruction.Decode(il).All(instruction => instruction.Name switch
        {
            "ldfld" or "ldsfld" => !Field(instruction).FieldType.MayHoldObjects(),
            "call" or "newobj" => OnlyRaises(Callee(instruction), owner, callsLeft - 1),
            "callvirt" => OnlyRaises(owner.Implementation(Callee(instruction)) ?? Callee(instruction), owner, callsLeft - 1),
            "stelem" or "stind" or "stobj" or "calli" => false,
            _ => instruction.Code.OperandType != OperandType.InlineField,
        });

        FieldInfo Field(Instruction load) => method.Module.ResolveField(load.Operand, typeArguments, methodArguments)!;

        MethodBase Callee(Instruction call) => method.Module.ResolveMethod(call.Operand, typeArguments, methodArguments)!;
    }
}
