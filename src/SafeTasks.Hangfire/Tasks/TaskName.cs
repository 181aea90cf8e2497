using System.ComponentModel;
using System.Globalization;
using System.Reflection;
using System.Resources;
using Hangfire;
using Hangfire.Common;
using Hangfire.Dashboard;

namespace SafeTasks.Hangfire;

/// <summary>What the dashboard calls a task's jobs.</summary>
internal sealed class TaskName(TaskDefinition task, MethodInfo? method)
{
    private const BindingFlags Statics = BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic;

    private readonly JobDisplayNameAttribute? _attribute = method?.GetCustomAttribute<JobDisplayNameAttribute>();
    private readonly string? _description = method?.GetCustomAttribute<DisplayNameAttribute>()?.DisplayName;

    /// <summary>The name as a format for the job's arguments, for other tools that read the attribute.</summary>
    public string Format => CaptureText.AsFormat(_attribute?.DisplayName ?? _description ?? task.Name);

    public string Of(Job job, DashboardContext? context, CaptureText text)
    {
        if (_attribute is not null && HasOwnFormat(_attribute))
            return _attribute.Format(context, job);
        if ((_attribute is null ? _description : Localize(_attribute)) is not { } template)
            return context?.Options.DisplayNameFunc?.Invoke(context, job) ?? task.Name;

        try
        {
            return text.Show(template) ?? task.Name;
        }
        catch (FormatException)
        {
            return template;
        }
    }

    private static bool HasOwnFormat(JobDisplayNameAttribute attribute) =>
        new Func<DashboardContext, Job, string>(attribute.Format).Method.DeclaringType != typeof(JobDisplayNameAttribute);

    private static string Localize(JobDisplayNameAttribute attribute)
    {
        if (attribute.ResourceType is not { } type)
            return attribute.DisplayName;

        var resources = type.GetProperty(nameof(ResourceManager), Statics)?.GetValue(null) as ResourceManager ?? new ResourceManager(type);
        return resources.GetString(attribute.DisplayName, CultureInfo.CurrentUICulture) is { Length: > 0 } text
            ? text
            : attribute.DisplayName;
    }
}
