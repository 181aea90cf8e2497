using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Reflection.Emit;

namespace SafeTasks.Serialization.Keys;

/// <summary>Reads the IL of a key's method, and of the user's methods that it calls, to find the objects that it goes on to.</summary>
internal sealed class KeyTracer(Type key, KeyTrace trace)
{
    private const int MostNestedCalls = 16;

    private readonly List<MethodBase> _open = [];

    // The fields of objects that the code makes, such as closures and iterators.
    private readonly Dictionary<FieldInfo, TracedValue> _stored = [];
    private int _instructionsLeft = 50_000;

    // Code that notes in a field where it has been may well stop by itself when it comes round again.
    private bool _hasStored;

    public void Trace(MethodBase method, int position)
    {
        var arguments = Enumerable.Range(0, ArgumentCount(method)).Select(i => TracedValue.Of(i == position ? [MemberPath.Self] : []));
        Inline(method, [.. arguments]);
    }

    private static int ArgumentCount(MethodBase method) => method.GetParameters().Length + (method.IsStatic ? 0 : 1);

    private static Type ResultType(MethodBase method) => (method as MethodInfo)?.ReturnType ?? typeof(void);

    [UnconditionalSuppressMessage("Trimming", "IL2026", Justification = TypeFacts.TrimmedIsUnchecked)]
    private TracedValue Inline(MethodBase method, TracedValue[] arguments)
    {
        if (_open.Exists(open => open.MethodHandle == method.MethodHandle && open.DeclaringType == method.DeclaringType))
        {
            if (Array.FindIndex(arguments, argument => argument.Paths.Any(path => !path.IsSelf)) is >= 0 and var position)
                AddSteps(arguments[position], new(method, position));
            return new();
        }

        if (_open.Count == MostNestedCalls || method.GetMethodBody()?.GetILAsByteArray() is not { } il)
            return new();

        _open.Add(method);
        var frame = new TracedFrame(arguments);
        var typeArguments = method.DeclaringType!.GetGenericArguments();
        var methodArguments = method.IsGenericMethod ? method.GetGenericArguments() : null;
        foreach (var instruction in Instruction.Decode(il).TakeWhile(_ => _instructionsLeft-- > 0))
        {
            frame.Enter(instruction);
            if (instruction.Code.OperandType == OperandType.InlineField)
                UseField(instruction.Name, method.Module.ResolveField(instruction.Operand, typeArguments, methodArguments)!, frame);
            else if (instruction.Code.OperandType == OperandType.InlineMethod)
                UseMethod(instruction.Name, method.Module.ResolveMethod(instruction.Operand, typeArguments, methodArguments)!, frame);
            else if (instruction.Name is "beq" or "bne" or "ceq")
                RunComparison(instruction, frame);
            else
                frame.Run(instruction);
            frame.Leave(instruction);
        }

        var result = RunIterators(frame.Result);
        _open.RemoveAt(_open.Count - 1);
        return result;
    }

    private void RunComparison(Instruction instruction, TracedFrame frame)
    {
        CompareReferences(TracedValue.AnyOf(frame.Pop(2)));
        if (instruction.Name == "ceq")
            frame.Push(new());
    }

    private void CompareReferences(TracedValue operands)
    {
        if (operands.MayBeSelf)
            trace.ComparedByReference.UnionWith(operands.Paths);
    }

    private void UseField(string instruction, FieldInfo field, TracedFrame frame)
    {
        var value = instruction is "stfld" or "stsfld" ? frame.Pop() : null;
        var owner = field.IsStatic ? new() : frame.Pop();
        if (value is null)
            frame.Push(Load(owner, field));
        else
            Store(owner, field, value);
    }

    private TracedValue Load(TracedValue owner, FieldInfo field)
    {
        if (field.FieldType.MayHoldObjects())
        {
            var held = field.DeclaringType!.IsFramework() ? owner.Items() : owner.Field(field);
            return _stored.TryGetValue(field, out var stored) ? TracedValue.AnyOf(held, stored) : held;
        }

        if (field.FieldType == typeof(string) || !field.FieldType.IsAssignableTo(typeof(IEnumerable)))
            AddSteps(owner.Field(field), call: null);
        return new();
    }

    private void Store(TracedValue owner, FieldInfo field, TracedValue value)
    {
        var isOwn = owner.MayBeSelf && field.DeclaringType!.IsAssignableFrom(key);
        if (isOwn)
            trace.Caches.Add(field);
        if (isOwn || (field.IsStatic && !field.DeclaringType!.IsCompilerGenerated()))
            _hasStored = true;
        else if (!_stored.TryAdd(field, TracedValue.AnyOf(value)))
            _stored[field].Add(value);
    }

    private void UseMethod(string instruction, MethodBase method, TracedFrame frame)
    {
        if (instruction is "ldftn" or "ldvirtftn")
        {
            frame.Pop(instruction == "ldftn" ? 0 : 1);
            frame.Push(new() { Methods = { method } });
        }
        else if (instruction == "newobj")
        {
            frame.Push(Construct(method, frame.Pop(method.GetParameters().Length)));
        }
        else
        {
            var result = Call(method, frame.Pop(ArgumentCount(method)), isVirtual: instruction == "callvirt");
            if (ResultType(method) != typeof(void))
                frame.Push(ResultType(method).MayHoldObjects() ? result : new());
        }
    }

    // A new object stands for what it is made of, as a tuple of members does.
    private TracedValue Construct(MethodBase constructor, TracedValue[] arguments)
    {
        var type = constructor.DeclaringType!;
        var made = TracedValue.AnyOf(arguments);
        if (type.IsCompilerGenerated() && type.IsAssignableTo(typeof(IEnumerator)))
            made.Methods.Add(constructor);
        else if (!type.IsFramework())
            Inline(constructor, [new(), .. arguments]);
        return made;
    }

    /// <summary>What an iterator method's result will yield. Its body is traced while the method is open, to show any recursion.</summary>
    private TracedValue RunIterators(TracedValue result)
    {
        var iterators = result.Methods.Where(method => method.IsConstructor).Select(method => method.DeclaringType!).ToList();
        result.Methods.RemoveWhere(method => method.IsConstructor);
        foreach (var iterator in iterators.Where(iterator => iterator != _open[^1].DeclaringType))
        {
            foreach (var name in (string[])["GetEnumerator", "MoveNext", "get_Current"])
            {
                foreach (var method in iterator.OwnMethods().Where(method => method.Name.EndsWith(name, StringComparison.Ordinal)))
                    result.Add(Inline(method, [new()]));
            }
        }

        return result;
    }

    private TracedValue Call(MethodBase method, TracedValue[] arguments, bool isVirtual)
    {
        if (method.DeclaringType!.IsFramework())
            return CallFramework(method, arguments, isVirtual);
        if (!isVirtual || !method.IsVirtual)
            return Inline(method, arguments);

        AddSteps(arguments[0], new(method));
        return Inline((arguments[0].MayBeSelf ? key.Implementation(method) : null) ?? method, arguments);
    }

    private TracedValue CallFramework(MethodBase method, TracedValue[] arguments, bool isVirtual)
    {
        var data = TracedValue.AnyOf(arguments.Where(argument => argument.Methods.Count == 0));
        var isOfBase = method.IsVirtual && !isVirtual && !method.DeclaringType!.IsValueType;
        if (method.Name == nameof(ReferenceEquals))
            CompareReferences(data);
        if (!isOfBase && KeyCall.MadeBy(method) is ({ } call, var isForItems))
        {
            AddSteps(isForItems ? data.Items() : data, call);
            foreach (var own in data.MayBeSelf && !isForItems ? call.ImplementationsIn(key) : [])
            {
                if (!own.DeclaringType!.IsFramework())
                    Trace(own, position: 0);
            }
        }

        // Such as Add, and the constructor of a struct.
        if (!method.IsStatic && ResultType(method) == typeof(void) && !arguments[0].MayBeSelf)
            arguments[0].Add(data);

        return RunDelegates(arguments, data.Items(), ResultType(method));
    }

    /// <summary>The result of a method such as <c>Select</c> is what its delegate returns. That of any other is among its items.</summary>
    private TracedValue RunDelegates(TracedValue[] arguments, TracedValue items, Type resultType)
    {
        var result = items;
        foreach (var (target, method) in arguments.SelectMany(argument => argument.Methods, ValueTuple.Create).ToList())
        {
            var given = Enumerable.Range(0, ArgumentCount(method)).Select(i => i == 0 && !method.IsStatic ? target : items);
            var returned = Call(method, [.. given.Select(value => TracedValue.Of(value.Paths))], isVirtual: true);
            if (resultType == ResultType(method) || resultType.GenericTypeArguments.Contains(ResultType(method)))
                result = returned;
        }

        return result;
    }

    private void AddSteps(TracedValue value, KeyCall? call)
    {
        var steps = value.Paths.Where(path => !path.IsSelf && !_hasStored).Select(path => new KeyStep(path, call));
        trace.Steps.AddRange([.. steps.Except(trace.Steps)]);
    }
}
