using System.Collections;
using System.Reflection;

namespace SafeTasks.Serialization.Keys;

/// <summary>A way from an object to others, such as <c>Order.Lines[]</c>.</summary>
/// <param name="Owner">The steps before the last. Null for the object itself.</param>
/// <param name="Field">The last step, or null if that goes into a collection, a tuple or the like.</param>
internal sealed record MemberPath(MemberPath? Owner, FieldInfo? Field)
{
    public static readonly MemberPath Self = new(Owner: null, Field: null);

    public bool IsSelf => Owner is null;

    public int Length => Owner is null ? 0 : Owner.Length + 1;

    public MemberPath Items => Field is null && !IsSelf ? this : new(this, Field: null);

    /// <summary>Adds the values at the end of the path. None of their own code runs.</summary>
    public void Follow(object start, List<object?> found)
    {
        if (Owner is null)
        {
            found.Add(start);
            return;
        }

        var first = found.Count;
        Owner.Follow(start, found);
        var owners = found.Count - first;
        for (var i = first; i < first + owners; i++)
        {
            if (Field is null && found[i] is { } container)
                AddItems(container, found);
            else if (Field?.DeclaringType!.IsInstanceOfType(found[i]) == true)
                found.Add(Field.GetValue(found[i]));
        }

        found.RemoveRange(first, owners);
    }

    // The path cannot tell a collection from one item that the code has put in a collection, so anything else stands for itself.
    private static void AddItems(object container, List<object?> found)
    {
        if (container is not IEnumerable && !container.GetType().IsFramework())
        {
            found.Add(container);
            return;
        }

        var seen = new HashSet<object>(ReferenceEqualityComparer.Instance) { container };
        var waiting = new Queue<object>([container]);
        while (waiting.TryDequeue(out var holder))
        {
            foreach (var part in PartsOf(holder).OfType<object>().Where(seen.Add))
            {
                if (!part.GetType().IsFramework())
                    found.Add(part);
                else if (part.GetType().MayHoldObjects())
                    waiting.Enqueue(part);
            }
        }
    }

    private static IEnumerable PartsOf(object holder) => holder as Array ?? (IEnumerable)holder.GetType().AllFields()
        .Where(field => field.FieldType.MayHoldObjects() && HoldsItems(field))
        .Select(field => field.GetValue(holder));

    // A collection class of the user's keeps its items in its base class, or in a collection of the framework.
    private static bool HoldsItems(FieldInfo field) =>
        field.DeclaringType!.IsFramework() || (field.FieldType.IsFramework() && field.FieldType.IsAssignableTo(typeof(IEnumerable)));
}
