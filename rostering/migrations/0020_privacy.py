import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


def find_former_logins(apps, schema_editor):
    """From the trail: an account that joined as a nurse, and was not unlinked as the wrong one."""
    alias = schema_editor.connection.alias
    entries, nurses, logins = (
        apps.get_model("rostering", name).objects.using(alias)
        for name in ("AuditEntry", "Nurse", "FormerLogin")
    )
    steps = entries.filter(action__in=["nurse.joined", "nurse.unlinked"]).order_by("pk")
    joined = {}
    for action, nurse, user in steps.values_list("action", "subject_id", "actor"):
        if action == "nurse.joined":
            joined.setdefault(nurse, []).append(user)
        elif joined.get(nurse):
            joined[nurse].pop()
    logins.bulk_create(
        logins.model(nurse_id=nurse, user_id=user)
        for nurse, now in nurses.values_list("pk", "user")
        for user in set(joined.get(nurse, ())) - {now, None}
    )


class Migration(migrations.Migration):

    dependencies = [
        ('rostering', '0019_signing_in'),
    ]

    operations = [
        migrations.AddField(
            model_name='nurse',
            name='erased_at',
            field=models.DateTimeField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name='roster',
            name='redacted_at',
            field=models.DateTimeField(blank=True, null=True),
        ),
        migrations.CreateModel(
            name='Retention',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('kind', models.CharField(choices=[('notices', 'Notices'), ('sign_ins', 'Sign-ins'), ('activity', 'Activity'), ('drafts', 'Drafts and solver runs'), ('reasons', 'Reasons for absence, and notes on requests'), ('leavers', 'People who have left')], max_length=10, unique=True)),
                ('months', models.PositiveSmallIntegerField()),
            ],
            options={
                'constraints': [models.CheckConstraint(condition=models.Q(('months__gte', 1)), name='kept_a_month')],
            },
        ),
        migrations.CreateModel(
            name='FormerLogin',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('nurse', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='former_logins', to='rostering.nurse')),
                ('user', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='former_nurses', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('nurse', 'user'), name='former_login_once')],
            },
        ),
        migrations.RunPython(find_former_logins, migrations.RunPython.noop),
    ]
