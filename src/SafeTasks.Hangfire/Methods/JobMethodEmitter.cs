using System.ComponentModel;
using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using Hangfire;
using Hangfire.Common;

namespace SafeTasks.Hangfire;

/// <summary>Makes a task's method for Hangfire: it has the task's attributes, and calls <see cref="SafeTaskJob"/>.</summary>
internal static class JobMethodEmitter
{
    private const TypeAttributes Static = TypeAttributes.Abstract | TypeAttributes.Sealed;

    private static readonly MethodInfo Target =
        typeof(SafeTaskJob).GetMethod(nameof(SafeTaskJob.Perform), BindingFlags.Static | BindingFlags.NonPublic)!;

    /// <param name="id">The task's id.</param>
    /// <param name="task">Whose attributes to copy, or null for none.</param>
    public static MethodInfo Emit(string id, KnownTask? task)
    {
        var onType = AttributeCopies.On(typeof(SafeTaskJob)).Where(copy => copy.Type.IsSubclassOf(typeof(JobFilterAttribute)))
            .Concat(OfTask(task, JobFilterScope.Type))
            .ToList();
        var name = task?.Name.Format ?? id;
        var onMethod = OfTask(task, JobFilterScope.Method).Append(AttributeCopy.Of<TaskNameAttribute>(name)).ToList();

        var names = JobNames.Of(id);
        var access = onType.Concat(onMethod).Select(copy => copy.Type.Assembly.GetName().Name!).Distinct()
            .Select(assembly => AttributeCopy.Of<IgnoresAccessChecksToAttribute>(assembly).Builder);
        var owner = AssemblyBuilder.DefineDynamicAssembly(new AssemblyName(names.Assembly), AssemblyBuilderAccess.Run, access)
            .DefineDynamicModule(names.Assembly)
            .DefineType(names.Owner, TypeAttributes.Public | Static);
        var type = owner.DefineNestedType(JobNames.Type, TypeAttributes.NestedPublic | Static);
        var method = DefineCall(type, names.Method);
        onType.ForEach(copy => type.SetCustomAttribute(copy.Builder));
        onMethod.ForEach(copy => method.SetCustomAttribute(copy.Builder));
        owner.CreateType();
        return type.CreateType().GetMethods(BindingFlags.Public | BindingFlags.Static | BindingFlags.DeclaredOnly).Single();
    }

    private static IEnumerable<AttributeCopy> OfTask(KnownTask? task, JobFilterScope scope)
    {
        if ((scope == JobFilterScope.Type ? task?.Attributes.Owner : (MemberInfo?)task?.Attributes.Method) is not { } member)
            yield break;

        var replaced = task!.Attributes.Replaced(scope).ToLookup(pair => pair.Written, pair => pair.Lock);
        foreach (var copy in AttributeCopies.On(member))
        {
            if (replaced.Contains(copy.Type))
            {
                foreach (var exclusive in replaced[copy.Type].OfType<DisableConcurrentExecutionAttribute>())
                    yield return AttributeCopy.Of(exclusive);
            }
            else if (!copy.Type.IsAssignableTo(typeof(JobDisplayNameAttribute)))
            {
                var isName = scope == JobFilterScope.Method && copy.Type == typeof(DisplayNameAttribute);
                yield return isName ? AttributeCopy.Of<DisplayNameAttribute>(task.Name.Format) : copy;
            }
        }
    }

    private static MethodBuilder DefineCall(TypeBuilder type, string name)
    {
        var parameters = Target.GetParameters();
        var method = type.DefineMethod(
            name, MethodAttributes.Public | MethodAttributes.Static, Target.ReturnType, [.. parameters.Select(p => p.ParameterType)]);
        var code = method.GetILGenerator();
        foreach (var parameter in parameters)
        {
            method.DefineParameter(parameter.Position + 1, ParameterAttributes.None, parameter.Name);
            code.Emit(OpCodes.Ldarg, (short)parameter.Position);
        }

        code.Emit(OpCodes.Call, Target);
        code.Emit(OpCodes.Ret);
        return method;
    }
}
